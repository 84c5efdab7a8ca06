import { Injectable } from '@nestjs/common';
import { Settings } from '../../config/settings.js';

const LARGEST_ANSWERS_AT_ONCE = 8;
const SHORT_FROM = 3 / 4;

/** The memory that all of a server's requests hold in bodies, rows and unsent answers, in bytes. */
@Injectable()
export class ServerMemory {
  held = 0;
  private readonly capacity: number;

  constructor({ MAX_RESPONSE_BYTES }: Settings) {
    this.capacity = MAX_RESPONSE_BYTES * LARGEST_ANSWERS_AT_ONCE;
  }

  get isShort(): boolean {
    return this.held > this.capacity * SHORT_FROM;
  }

  get isFull(): boolean {
    return this.held > this.capacity;
  }
}
