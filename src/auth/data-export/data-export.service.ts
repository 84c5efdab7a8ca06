import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { AppError } from '../../platform/errors/app-error.js';
import { Placement } from '../../platform/runtime/placement.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { SecurityNotices } from '../audit/security-notices.js';
import { dataOf } from '../hooks/account-data.js';
import { SensitiveChanges } from '../reauthentication/sensitive-changes.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import { AccountSections } from './account-sections.js';
import { ExportParts } from './export-parts.js';
import { DataRequest } from './exports-data.js';

// For what is around the export in its answer.
const ENVELOPE_BYTES = 1024;

/** Gives everything that is stored about an account as JSON, whole or not at all, and tells its owner. */
@Injectable()
export class DataExportService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly sections: AccountSections,
    private readonly parts: ExportParts,
    private readonly sensitiveChanges: SensitiveChanges,
    private readonly notices: SecurityNotices,
    private readonly placement: Placement,
    private readonly settings: Settings,
  ) {}

  async forOwner(viewer: Viewer, visit: Visit): Promise<string> {
    // The parts run after this transaction, so that they cannot wait for its lock or its connection.
    const account = await this.sensitiveChanges.run(viewer, (_em, locked) => Promise.resolve(locked));
    const json = await this.gather(account).catch((error: unknown) => {
      const isOverBudget = error instanceof AppError && error.reason === 'MAX_RESPONSE_BYTES';
      throw isOverBudget ? this.tooLarge() : error;
    });
    if (!this.fitsAnAnswer(json)) throw this.tooLarge();
    await this.tellOwner(account, visit);
    return json;
  }

  async forOperator(account: Account): Promise<string> {
    const json = await this.gather(account);
    await this.tellOwner(account);
    return json;
  }

  private async gather(account: Account): Promise<string> {
    const sections: [string, unknown][] = Object.entries(await this.sections.of(account));
    const request = new DataRequest(this.kind.name, dataOf(this.database.orm.em, account));
    for (const { section, call } of this.parts.of(this.kind.name))
      sections.push([section, (await call(request)) ?? null]);
    return JSON.stringify(Object.fromEntries(sections), asJsonValue, 2);
  }

  private fitsAnAnswer(json: string): boolean {
    // An application's own GraphQL has its own limits.
    if (!this.placement.ownsGraphql) return true;
    const bytes = Buffer.byteLength(JSON.stringify(json));
    return bytes + ENVELOPE_BYTES <= this.settings.MAX_RESPONSE_BYTES;
  }

  private tooLarge(): AppError {
    const values = { max: this.settings.MAX_RESPONSE_BYTES };
    return new AppError('BAD_USER_INPUT', 'EXPORT_TOO_LARGE', { values });
  }

  private tellOwner(account: Account, visit?: Visit): Promise<void> {
    return this.database.transaction((em) => {
      this.notices.send(em, 'DATA_EXPORTED', { account, visit });
      return Promise.resolve();
    });
  }
}

/** For the values that JSON would refuse, or write as `{}` or byte by byte. */
function asJsonValue(this: Record<string, unknown>, key: string, value: unknown): unknown {
  // `value` has been through `toJSON` already.
  const original = this[key];
  if (original instanceof Uint8Array) return Buffer.from(original).toString('base64');
  if (value instanceof Map) return Object.fromEntries(value);
  if (value instanceof Set) return [...value];
  return typeof value === 'bigint' ? String(value) : value;
}
