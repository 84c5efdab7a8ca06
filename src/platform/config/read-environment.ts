import { existsSync, readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import type { Environment } from './settings.js';

/** The process's environment, laid over the working folder's `.env`. */
export function readEnvironment(): Environment {
  return existsSync('.env') ? { ...parseEnv(textOf(readFileSync('.env'))), ...process.env } : process.env;
}

// Windows tools write a byte-order mark, and PowerShell writes UTF-16; TextDecoder drops the mark.
function textOf(bytes: Buffer): string {
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
}
