import type { MigrationObject } from '@mikro-orm/postgresql';
import { AccountsAndBlog } from './0001-accounts-and-blog.js';
import { Flights } from './0002-flights.js';

/** In order. A released migration is never edited: add another. */
export const migrations: MigrationObject[] = [
  { name: '0001-accounts-and-blog', class: AccountsAndBlog },
  { name: '0002-flights', class: Flights },
];
