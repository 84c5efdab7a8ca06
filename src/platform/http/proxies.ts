import { BlockList, isIP } from 'node:net';
import type { Settings } from '../config/settings.js';
import type { HttpRequest } from './exchange.js';

const BRACKETED = /^\[(?<address>[^\]]+)\](:\d{1,5})?$/; // [2001:db8::1], [2001:db8::1]:51000
const WITH_PORT = /^(?<address>.+):\d{1,5}$/; // 203.0.113.1:51000

const NAMED_RANGES: Record<string, string[]> = {
  loopback: ['127.0.0.0/8', '::1/128'],
  linklocal: ['169.254.0.0/16', 'fe80::/10'],
  uniquelocal: ['10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', 'fc00::/7'],
};

type ProxyCheck = (entry: string, hop: number) => boolean;
const checks = new WeakMap<Settings, ProxyCheck>();

/** Where a request comes from: by TRUST_PROXY if that is set, and otherwise as the server is set up to tell. */
export function clientAddress(request: HttpRequest, settings: Settings): string {
  const peer = request.socket.remoteAddress ?? '';
  if (settings.TRUST_PROXY === 0) return addressIn(request.ip) ?? peer;

  const forwarded = String(request.headers['x-forwarded-for'] ?? '').split(',');
  const hops = [peer, ...forwarded.flatMap((entry) => entry.trim() || []).reverse()];
  const isProxy = checkFor(settings);
  const client = hops.find((entry, hop) => !isProxy(entry, hop)) ?? hops.at(-1);
  return addressIn(client) ?? peer;
}

function checkFor(settings: Settings): ProxyCheck {
  if (!checks.has(settings)) checks.set(settings, proxyCheck(settings.TRUST_PROXY));
  return checks.get(settings)!;
}

/** The IP address in an entry of X-Forwarded-For, if it has one: a proxy may pass on whatever the client sent. */
function addressIn(entry = ''): string | undefined {
  if (isIP(entry)) return entry;
  const address = (BRACKETED.exec(entry) ?? WITH_PORT.exec(entry))?.groups?.address;
  return address && isIP(address) ? address : undefined;
}

/** Whether a hop is one of the proxies of TRUST_PROXY. Fastify's own check knows no address with a port. */
export function proxyCheck(proxies: number | string[]): ProxyCheck {
  if (typeof proxies === 'number') return (_entry, hop) => hop < proxies;
  const trusted = new BlockList();
  for (const range of proxies.flatMap((proxy) => NAMED_RANGES[proxy] ?? proxy)) {
    const [network = '', prefix] = range.split('/');
    if (prefix) trusted.addSubnet(network, Number(prefix), familyOf(network));
    else trusted.addAddress(network, familyOf(network));
  }
  return (entry) => {
    const address = addressIn(entry);
    return address !== undefined && trusted.check(address, familyOf(address));
  };
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 6 ? 'ipv6' : 'ipv4';
}
