// Names only. test/install/release.spec.ts compiles a program against the signatures.
import * as airside from 'airside';
import { beforeAll, expect, test } from 'vitest';
import { declaredExports } from './declared-exports.js';
import { released } from './release.js';

let declared;
beforeAll(() => {
  declared = declaredExports();
});

test.each(Object.entries(JSON.parse(released('exports.json'))))('%s is exported', (name, before) => {
  const { isValue = false, members = [], statics = [] } = before;
  expect(Object.keys(declared)).toContain(name);
  expect(members.filter((member) => !declared[name].members.includes(member))).toEqual([]);
  expect(statics.filter((member) => !declared[name].statics.includes(member))).toEqual([]);
  if (isValue) expect(airside[name]).toBeDefined();
});
