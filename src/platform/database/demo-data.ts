import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Database } from './database.js';

type Seeder = (em: EntityManager) => Promise<void>;

/** Features register their synthetic data here. Each part is added to a database once, even if deleted since. */
@Injectable()
export class DemoData {
  private readonly seeders = new Map<string, Seeder>();

  constructor(private readonly database: Database) {}

  register(name: string, seeder: Seeder): void {
    this.seeders.set(name, seeder);
  }

  /** Returns the names of the parts that were added now. */
  async seed(): Promise<string[]> {
    const added: string[] = [];
    for (const [name, seeder] of this.seeders) {
      await this.database.transaction(async (em) => {
        const claim = sql`insert into demo_data values (${name}) on conflict do nothing returning name`;
        if (!(await this.database.row(claim, em))) return;
        await seeder(em);
        added.push(name);
      });
    }
    return added;
  }
}
