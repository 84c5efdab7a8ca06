/** A lease on the embedded PostgreSQL, which keeps it running between one server and the next. */
export class DatabaseLease {
  #dataDir;
  #postgres;

  /** Follows the settings, since `.env` may have changed. */
  async renew() {
    try {
      const dataDir = await embeddedDataDir();
      if (dataDir === this.#dataDir) return;
      await this.release();
      if (!dataDir) return;
      const { useEmbeddedPostgres } = await import('#app/platform/database/embedded/embedded-postgres.js');
      this.#postgres = await useEmbeddedPostgres(dataDir);
      this.#dataDir = dataDir;
    } catch {
      // The server is about to meet the same problem, and reports it.
    }
  }

  async release() {
    await this.#postgres?.release();
    this.#postgres = undefined;
    this.#dataDir = undefined;
  }
}

async function embeddedDataDir() {
  const { readEnvironment } = await import('#app/platform/config/read-environment.js');
  const { loadSettings } = await import('#app/platform/config/settings.js');
  const settings = loadSettings(readEnvironment());
  return settings.DATABASE_URL ? undefined : settings.DATA_DIR;
}
