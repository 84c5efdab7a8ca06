import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { TestServer } from '../support/app.js';
import { Client } from '../support/client.js';
import { CREATE_POST, LOGIN } from '../support/operations.js';

const SYNTHETIC_FARES = `airline,recordedAt,departsAt,airportDeparture,airportArrival,totalPrice,currency
Example Air,2026-03-14T09:30:00Z,2026-04-20T10:30:00Z,BOS,LAX,210.50,USD
Example Air,2026-03-15T09:30:00Z,2026-04-20T10:30:00Z,BOS,LAX,199,USD
`;

/** The server that a terminal is starting. */
export async function serverIn(terminal) {
  const url = await terminal.printed(/(?<=running at )http:\/\/[\d.:]+(?=["\s])/);
  return Object.assign(new TestServer(), { guest: new Client(url) });
}

/** Imports, registers, logs in, posts and queries. `airside(args)` starts the command in a terminal. */
export async function doMainJob(airside, server, smtp, folder) {
  const file = join(folder, 'fares.csv');
  writeFileSync(file, SYNTHETIC_FARES);
  expect(await airside(['flights', 'import', file, '--json']).finished).toEqual({
    code: 0,
    output: expect.stringContaining('"imported":2'),
  });

  const { email } = await server.signUp();
  const user = await server.logIn(email);
  await user.data(CREATE_POST, { input: { title: 'Installed', content: 'It works.' } });
  expect(
    await user.data('{ posts { title } flights(airportDeparture: BOS, airportArrival: LAX) { totalPrice } }'),
  ).toEqual({ posts: [{ title: 'Installed' }], flights: [{ totalPrice: 210.5 }, { totalPrice: 199 }] });

  // These need the templates and the catalogues.
  const mail = await smtp.next(email);
  expect(mail.html).toContain(mail.token);
  const refusal = async (language) =>
    (await server.guest.with({ 'accept-language': language }).error(LOGIN, { email, password: 'wrong' }))
      .message;
  expect(await refusal('es')).not.toBe(await refusal('en'));
}
