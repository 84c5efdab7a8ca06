import { ProviderFailure } from '../flows/protocol.js';

const MAX_RESPONSE_BYTES = 2 ** 20;

export type ProviderFetch = (url: string, request?: RequestInit) => Promise<Response>;

/**
 * A `fetch` whose calls share one deadline, which starts now. It follows no redirect, so that only the hosts
 * of the provider file and of discovery are called, and it resolves once the whole body is there.
 */
export function fetchWithin(timeoutMs: number): ProviderFetch {
  const signal = AbortSignal.timeout(timeoutMs);
  return async (url, request) => {
    try {
      const response = await fetch(url, { ...request, redirect: 'manual', signal });
      return await received(response, signal);
    } catch (error) {
      const problem = signal.aborted
        ? `did not answer within SSO_TIMEOUT (${timeoutMs}ms)`
        : problemOf(error);
      throw new ProviderFailure('SSO_PROVIDER_UNAVAILABLE', `${withoutQuery(url)} ${problem}`);
    }
  };
}

export function withoutQuery(url: string): string {
  return url.replace(/[?#].*/s, '');
}

class UnusableResponse extends Error {}

async function received({ status, headers, body }: Response, signal: AbortSignal): Promise<Response> {
  const isRedirect = status >= 300 && status < 400;
  if (isRedirect || status === 429 || status >= 500) {
    await body?.cancel();
    throw new UnusableResponse(`answered ${status}${isRedirect ? ', and redirects are not followed' : ''}`);
  }
  // Given WWW-Authenticate, openid-client would not read the body, which says more.
  const kept = { 'content-type': headers.get('content-type') ?? '' };
  return new Response(body && (await bytesOf(body, signal)), { status, headers: kept });
}

async function bytesOf(body: ReadableStream<Uint8Array>, signal: AbortSignal): Promise<Buffer<ArrayBuffer>> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  const write = (chunk: Uint8Array): void => {
    bytes += chunk.length;
    if (bytes > MAX_RESPONSE_BYTES) throw new UnusableResponse(`sent more than ${MAX_RESPONSE_BYTES} bytes`);
    chunks.push(chunk);
  };
  await body.pipeTo(new WritableStream({ write }), { signal });
  return Buffer.concat(chunks);
}

/** Of a network error only the code, such as ENOTFOUND or CERT_HAS_EXPIRED: its message can quote a header. */
function problemOf(error: unknown): string {
  if (error instanceof UnusableResponse) return error.message;
  const { code } = Object((error as Error).cause) as { code?: string };
  return `could not be reached${code ? ` (${code})` : ''}`;
}
