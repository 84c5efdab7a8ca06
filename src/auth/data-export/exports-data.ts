import { subscribe, type SubscriberDecorator } from '../../platform/events/subscriptions.js';
import type { Account } from '../account.entity.js';
import { DEFAULT_KIND } from '../account-kind.js';
import type { AccountData } from '../hooks/account-data.js';

/** The account whose data is being gathered. */
export class DataRequest<Of extends Account = Account> {
  constructor(
    readonly kind: string,
    readonly account: AccountData<Of>,
  ) {}
}

export interface PartOptions {
  section: string;
  kind: string;
}

/** Marks a provider's method whose result is one section of an account's export. */
export function ExportsData(section: string, kind = DEFAULT_KIND): SubscriberDecorator<DataRequest> {
  return subscribe('part of an export', DataRequest, { section, kind } satisfies PartOptions);
}
