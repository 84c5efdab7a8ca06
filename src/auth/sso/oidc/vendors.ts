/** The providers that need more than the standard says, known by their issuer. */

const ENTRA_HOST = /^login\.(microsoftonline\.(com|us)|partner\.microsoftonline\.cn|windows\.net)$/;
/** Such as `/common/v2.0`. The discovery document of these has `{tenantid}` in the tenant's place. */
const ANY_TENANT = /^\/(common|organizations|%7Btenant(id)?%7D)(\/|$)/i;

export function isGoogle(issuer: string): boolean {
  return URL.parse(issuer)?.hostname === 'accounts.google.com';
}

/** Whether the issuer stands for every company that uses Entra. */
export function isMultiTenant(issuer: string): boolean {
  const url = URL.parse(issuer);
  return url !== null && ENTRA_HOST.test(url.hostname) && ANY_TENANT.test(url.pathname);
}

/** The `prompt` that asks a person again. Google does not have `login`, and can only make them choose an account. */
export function promptToAskAgain(issuer: string): string {
  return isGoogle(issuer) ? 'select_account' : 'login';
}
