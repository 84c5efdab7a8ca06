import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { invalidField } from '../../platform/errors/app-error.js';

const MAX_LENGTH = 2000;
// A URL parser drops or rewrites these, and a web server may read encoded slashes as a way out of the path.
const MISLEADING = /[\s\p{Cc}\\]|^[^?#]*%(2f|5c)/iu;

/** A `#` that starts an anchor. A hash router's path starts with `#/` or `#!`. */
const ANCHOR_START = /#(?![/!])/;

/** Where a mailed link may lead. A token sent to a page of the caller's choosing would hand over the account. */
@Injectable()
export class LinkTargets {
  private readonly allowed: URL[];

  constructor(settings: Settings) {
    this.allowed = [settings.PUBLIC_URL, ...settings.REDIRECT_ALLOWLIST].map((entry) => new URL(entry));
  }

  check(field: string, target: string): string {
    const url = target.length > MAX_LENGTH || MISLEADING.test(target) ? null : URL.parse(target);
    if (!url || url.username || url.password || !this.allowed.some((entry) => isUnder(url, entry))) {
      throw invalidField(field, 'URL_NOT_ALLOWED');
    }
    return url.href;
  }
}

function isUnder(url: URL, entry: URL): boolean {
  const folder = entry.pathname.replace(/\/?$/, '/');
  return url.protocol === entry.protocol && url.host === entry.host && `${url.pathname}/`.startsWith(folder);
}

/** Adds the token to the query, or to the fragment's when that is a hash router's path. */
export function linkWithToken(target: string, name: string, token: string): string {
  const anchorAt = target.search(ANCHOR_START);
  const address = anchorAt < 0 ? target : target.slice(0, anchorAt);
  const anchor = target.slice(address.length);
  return `${address}${separatorAfter(address)}${name}=${token}${anchor}`;
}

/** What goes between an address and one more parameter. */
function separatorAfter(address: string): string {
  // With a hash router, only the part after the `#` counts.
  const path = address.slice(address.indexOf('#') + 1);
  if (!path.includes('?')) return '?';
  return path.endsWith('?') || path.endsWith('&') ? '' : '&';
}
