// What release 0.1.0 offered, and every later one must. The files in 0.1.0/ were taken from that release and are never
// edited. These specs reach Airside only as its users do, so they pass on 0.1.0 too.
import { readFileSync } from 'node:fs';

export const released = (file) => readFileSync(new URL(`0.1.0/${file}`, import.meta.url), 'utf8');
