import type { EntityManager, EventSubscriber, Knex, TransactionEventArgs } from '@mikro-orm/postgresql';

interface Hook {
  action: () => void;
  /** The nested transactions that it was added in, any of which can roll back alone. */
  savepoints: Knex.Transaction[];
}

/** Runs actions once a transaction has committed, however it was begun. */
export class CommitHooks implements EventSubscriber {
  private readonly byTransaction = new WeakMap<object, Hook[]>();
  private readonly isRolledBack = new WeakMap<Knex.Transaction, boolean>();

  add(em: EntityManager, action: () => void): void {
    let transaction = em.getTransactionContext<Knex.Transaction>()!;
    const savepoints: Knex.Transaction[] = [];
    while (transaction.parentTransaction) {
      savepoints.push(transaction);
      this.watch(transaction);
      transaction = transaction.parentTransaction;
    }
    const hooks = this.byTransaction.get(transaction) ?? [];
    hooks.push({ action, savepoints });
    this.byTransaction.set(transaction, hooks);
  }

  // After a failed statement whose error was caught, COMMIT rolls back and reports no error. Any other statement fails.
  async beforeTransactionCommit(args: TransactionEventArgs): Promise<void> {
    const transaction = args.transaction as Knex.Transaction;
    if (!this.byTransaction.has(transaction)) return;
    await transaction.raw('select').catch(() => this.byTransaction.delete(transaction));
  }

  afterTransactionCommit(args: TransactionEventArgs): void {
    for (const { action, savepoints } of this.byTransaction.get(args.transaction as object) ?? []) {
      if (!savepoints.some((savepoint) => this.isRolledBack.get(savepoint))) action();
    }
  }

  // MikroORM has no event for a savepoint, and Knex's `executionPromise` resolves however it ends.
  private watch(savepoint: Knex.Transaction): void {
    if (this.isRolledBack.has(savepoint)) return;
    this.isRolledBack.set(savepoint, false);
    const rollback = savepoint.rollback.bind(savepoint);
    savepoint.rollback = (error: unknown) => {
      this.isRolledBack.set(savepoint, true);
      return rollback(error);
    };
  }
}
