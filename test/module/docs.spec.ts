import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const ROOT = new URL('../../', import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT), 'utf8');

test('docs/exports.md lists every export, and nothing else', () => {
  const clauses = `${read('src/index.ts')}${read('src/testing/index.ts')}`.match(
    /(?<=export (type )?\{)[^}]+/g,
  );
  const exported = clauses.flatMap((clause) => clause.match(/\w+(?=\s*(,|$))/g));
  const lastCells = read('docs/exports.md').match(/[^|]+\|$|\): `.*/gm);
  const listed = lastCells.flatMap((cell) => cell.match(/(?<=`)\w+(?=`)/g) ?? []);
  expect(listed.sort()).toEqual(exported.sort());
});

test('every link between the pages leads to a file, and to a heading that it has', () => {
  const pages = [
    'README.md',
    'CHANGELOG.md',
    ...readdirSync(new URL('docs', ROOT)).map((name) => `docs/${name}`),
  ];
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const broken = [];
  for (const page of pages.filter((name) => name.endsWith('.md'))) {
    for (const link of read(page).match(/(?<=\]\()(?!https?:)[^)]+/g) ?? []) {
      const target = new URL(link, new URL(page, ROOT));
      const anchors = () =>
        read(target)
          .match(/(?<=^#+ ).*/gm)
          .map(anchorOf);
      if (!existsSync(target) || (target.hash && !anchors().includes(target.hash.slice(1))))
        broken.push(`${page}: ${link}`);
    }
  }
  expect(broken).toEqual([]);
});

test('every test that the ASVS table quotes is in the file that it names', () => {
  const quotations = [...read('docs/security.md').matchAll(/\(\.\.\/(test\/[^)]+)\): “([^”]+)”/g)];
  expect(quotations.length).toBeGreaterThan(30);
  expect(quotations.filter(([, file, words]) => !read(file).includes(words)).map(([whole]) => whole)).toEqual(
    [],
  );
});
