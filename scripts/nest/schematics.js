// Nest's own generators, fitted to this project. The release that writes ES modules needs Node 22.
import { lastValueFrom, of } from 'rxjs';

/** Nest registers a new class in the folder's first module by name, which must be app.module.ts. */
const LIBRARY_MODULE = '/src/airside.module.ts';

/** `from './notes.service'`, up to its closing quote. */
const IMPORT_WITHOUT_EXTENSION = /(?<=\bfrom ')\.[^']*(?<!\.js|\.json)(?=')/g;
/** The name in `  exampleField: number;`. */
const UNINITIALISED_FIELD = /^ {2}\w+(?=: \w+;$)/gm;

export function generate(options) {
  return async (tree, context) => {
    const { name } = context.schematic.description;
    const schematic = context.engine.createCollection('@nestjs/schematics').createSchematic(name);
    const defaults = name === 'resource' ? { type: 'graphql-code-first' } : {};

    const draft = tree.branch();
    draft.delete(LIBRARY_MODULE);
    const generated = await lastValueFrom(schematic.call({ ...defaults, ...options }, of(draft), context));

    const paths = new Set(generated.actions.map(({ path }) => path));
    paths.delete(LIBRARY_MODULE);
    for (const path of paths) keep(tree, path, generated.readText(path));
  };
}

function keep(tree, path, text) {
  const withExtensions = text.replace(IMPORT_WITHOUT_EXTENSION, '$&.js');
  if (tree.exists(path)) tree.overwrite(path, withExtensions);
  else tree.create(path, withExtensions.replace(UNINITIALISED_FIELD, '$&!'));
}
