import { expect, test } from 'vitest';
import { signUpConfirmed } from '../support/second-factors.js';
import { guideFiles, projectWith } from './guide.js';

test('a module adds its part to the export, for the mutation and the command', async () => {
  const project = await projectWith({
    ...guideFiles('docs/extending.md', 'Add your own module'),
    ...guideFiles('docs/data-export.md', "Add your module's part"),
  });
  const user = await signUpConfirmed(await project.start(['serve']));
  await user.data('mutation { noteCreate(text: "Mine") { id } }');
  const { json } = (await user.data('mutation { userExportData { json } }')).userExportData;
  expect(JSON.parse(json).notes).toEqual([{ id: 1, text: 'Mine' }]);

  const { output } = await project.run('node', ['dist/main.js', 'users', 'export', '--email', user.email]);
  expect(JSON.parse(output).notes).toEqual([{ id: 1, text: 'Mine' }]);
});
