import { offers } from '../features';

export const hasTotp = offers('secondFactors', 'totpBegin', 'totpConfirm');
export const hasPasskeys = offers('passkeys', 'passkeyRegisterBegin', 'passkeyRegister');
export const hasApiKeys = offers('apiKeys', 'apiKeyCreate');
export const hasExport = offers('exportData');
export const hasIdentities = offers('ssoIdentities');
