export type { SentMail } from './sent-mail.js';
export type { SignedInAccount } from './signed-in-account.js';
export { TestAirside, type TestAirsideOptions } from './test-airside.js';
