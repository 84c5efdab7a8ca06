// Uses the embedded PostgreSQL as a server would: prints the URL, and holds on until stdin ends.
import { once } from 'node:events';
import { useEmbeddedPostgres } from '#app/platform/database/embedded/embedded-postgres.js';

const postgres = await useEmbeddedPostgres(process.argv[2]);

process.on('SIGINT', () => console.log('interrupted'));
console.log(postgres.url);
await once(process.stdin.resume(), 'end');
await postgres.release();
process.exitCode = 7;
