import type { Type } from '@nestjs/common';
import type { Registration } from './registration.service.js';

/** Arguments for a kind's own columns, on its `register` operation. */
export interface ProfileArguments {
  declareOn(argsType: Type): void;
  read(args: object): Pick<Registration, 'profile' | 'unique' | 'problems'>;
}
