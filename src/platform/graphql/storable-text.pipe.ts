import { type ArgumentMetadata, Injectable, type PipeTransform } from '@nestjs/common';
import { isStorable } from '../database/storable-text.js';
import { invalidField } from '../errors/app-error.js';

/** Checks the text in every argument of every operation, so that no resolver has to. */
@Injectable()
export class StorableTextPipe implements PipeTransform {
  transform(value: unknown, { type, data }: ArgumentMetadata): unknown {
    if (type === 'body') assertStorable(data ?? 'input', value);
    return value;
  }
}

function assertStorable(field: string, value: unknown): void {
  if (typeof value === 'string') {
    if (!isStorable(value)) throw invalidField(field, 'UNSTORABLE_TEXT');
  } else if (Array.isArray(value)) {
    for (const item of value) assertStorable(field, item);
  } else if (typeof value === 'object' && value !== null && !ArrayBuffer.isView(value)) {
    for (const [name, item] of Object.entries(value)) assertStorable(name, item);
  }
}
