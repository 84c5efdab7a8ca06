// What `npm start`, `npm run dev` and `nest start` run: `airside serve --demo`, with any further arguments.
import { fileURLToPath } from 'node:url';

const main = new URL('../dist/main.js', import.meta.url);
process.argv = [process.execPath, fileURLToPath(main), 'serve', '--demo', ...process.argv.slice(2)];
await import(main.href);
