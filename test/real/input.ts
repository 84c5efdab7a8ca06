import { resolve } from 'node:path';

export const realFile = (name) => resolve(process.env.SHARED_INPUT ?? '../shared', 'data', name);
