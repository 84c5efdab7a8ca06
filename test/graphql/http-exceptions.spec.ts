import {
  BadRequestException,
  Body,
  Controller,
  HttpException,
  Module,
  Param,
  Post,
  StandardSchemaValidationPipe,
  ValidationPipe,
} from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { Args, Field, InputType, Int, Query } from '@nestjs/graphql';
import { Public } from 'airside';
import { Type } from 'class-transformer';
import { ArrayUnique, IsEmail, IsNotEmpty, Length, MinDate, ValidateNested } from 'class-validator';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { problemsOf } from '#app/platform/graphql/errors/http-exceptions.js';
import { useApp } from '../support/app.js';
import { decorate, param } from '../support/decorate.js';
import { publicResolver } from '../support/nest-classes.js';

const Stop = decorate(class Stop {}, [InputType('StopInput')], { code: [Field(() => String), Length(3, 3)] });
const Trip = decorate(class Trip {}, [InputType('TripInput')], {
  email: [Field(() => String), IsEmail()],
  title: [Field(() => String), IsNotEmpty({ message: 'Give a title.' })],
  tags: [Field(() => [String]), IsNotEmpty({ each: true })],
  stops: [Field(() => [Stop]), ValidateNested(), Type(() => Stop)],
});
const TRIP = { email: 'nobody', title: '', tags: [''], stops: [{ code: 'BOS' }, { code: 'X' }] };
const PROBLEMS = [
  ['email', 'email must be an email'],
  ['input', 'Give a title.'],
  ['tags', 'each value in tags should not be empty'],
  ['stops.1.code', 'stops.1.code must be longer than or equal to 3 characters'],
].map(([field, message]) => ({ field, reason: 'INVALID_VALUE', message }));

const typed = (type) => Reflect.metadata('design:paramtypes', [type]);
const raise = (status) =>
  Promise.reject(new HttpException('Raised.', Number(status), { errorCode: 'RAISED' }));
const grouped = new ValidationPipe({ errorFormat: 'grouped', expectedType: Trip, errorHttpStatusCode: 422 });

const resolver = publicResolver({
  trip: [(trip) => trip.title, typed(Trip), param(0, Args('trip')), Query(() => String)],
  groupedTrip: [
    (trip) => trip.title,
    param(0, Args('trip', { type: () => Trip }, grouped)),
    Query(() => String),
  ],
  raise: [raise, param(0, Args('status', { type: () => Int })), Query(() => String)],
});
class Trips {
  create(trip) {
    return trip;
  }
  raise(status) {
    return raise(status);
  }
}
decorate(Trips, [Public(), Controller('trips')], {
  create: [typed(Trip), param(0, Body()), Post()],
  raise: [param(0, Param('status')), Post(':status')],
});
const providers = [resolver, { provide: APP_PIPE, useValue: new ValidationPipe() }];
const imports = [decorate(class TripsModule {}, [Module({ providers, controllers: [Trips] })])];

const ask = (field) => `query ($trip: TripInput!) { ${field}(trip: $trip) }`;

describe('with Apollo’s codes', () => {
  const app = useApp({ LOG_LEVEL: 'silent' }, { imports });
  const extensions = { code: 'BAD_USER_INPUT', reason: 'INVALID_INPUT', fields: PROBLEMS };

  test('a global ValidationPipe’s messages arrive in fields', async () => {
    expect(await app.guest.error(ask('trip'), { trip: TRIP })).toEqual({
      message: PROBLEMS.map(({ message }) => message).join('; '),
      ...extensions,
    });
  });

  test('a grouped one on a parameter names the field of a custom message too', async () => {
    expect(await app.guest.problems(ask('groupedTrip'), { trip: TRIP })).toEqual(
      ['email', 'title', 'tags', 'stops.1.code'].map((field) => `${field}:INVALID_VALUE`),
    );
  });

  test('a controller’s route gives the same', async () => {
    const { body } = await app.guest.http.post('/trips').send(TRIP).expect(400);
    expect(body.errors[0].extensions).toEqual(extensions);
  });

  test.each([
    [401, 'UNAUTHENTICATED'],
    [403, 'FORBIDDEN'],
    [404, 'NOT_FOUND'],
    [409, 'CONFLICT'],
    [429, 'RATE_LIMITED'],
  ])('status %i is %s', async (status, code) => {
    expect(await app.guest.error(`{ raise(status: ${status}) }`)).toEqual({
      message: 'Raised.',
      code,
      reason: 'RAISED',
    });
    await app.guest.http
      .post(`/trips/${status}`)
      .expect(status, { errors: [{ message: 'Raised.', extensions: { code, reason: 'RAISED' } }] });
  });

  test.each([
    [500, 'INTERNAL_SERVER_ERROR'],
    [503, 'SERVICE_UNAVAILABLE'],
  ])('status %i is %s, and masked', async (status, code) => {
    const error = await app.guest.error(`{ raise(status: ${status}) }`);
    expect(error).toMatchObject({ code, requestId: expect.any(String) });
    expect(error.message).not.toContain('Raised');
    await app.guest.http.post(`/trips/${status}`).expect(status);
  });
});

describe('with the gem’s codes', () => {
  const app = useApp({ ERROR_CODES: 'devise' }, { imports });

  test('the messages arrive in detailed_errors', async () => {
    const extensions = { code: 'USER_ERROR', detailed_errors: PROBLEMS.map(({ message }) => message) };
    expect(await app.guest.error(ask('trip'), { trip: TRIP })).toMatchObject(extensions);
    const { body } = await app.guest.http.post('/trips').send(TRIP).expect(400);
    expect(body.errors[0].extensions).toEqual(extensions);
  });

  test('other exceptions get one of its two codes', async () => {
    expect((await app.guest.error('{ raise(status: 403) }')).code).toBe('AUTHENTICATION_ERROR');
    expect((await app.guest.error('{ raise(status: 409) }')).code).toBe('USER_ERROR');
  });
});

test('the field is read from each form of message', async () => {
  const Leg = decorate(class Leg {}, [], {
    startsAt: [MinDate(new Date(1))],
    seats: [ArrayUnique()],
    note: [IsNotEmpty({ message: 'Say something.' })],
    stop: [ValidateNested()],
  });
  const Journey = decorate(class Journey {}, [], { leg: [ValidateNested(), Type(() => Leg)] });
  const fieldsIn = (refusal) => refusal.catch((error) => problemsOf(error).map(({ field }) => field));

  const leg = { startsAt: new Date(0), seats: [1, 1], stop: 'BOS', colour: 'red' };
  const pipe = new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true });
  expect(await fieldsIn(pipe.transform({ leg }, { type: 'body', metatype: Journey }))).toEqual([
    'leg.colour',
    'leg.startsAt',
    'leg.seats',
    'leg',
    'leg.stop',
  ]);

  const schema = z.object({ legs: z.array(z.object({ seats: z.number() })) });
  const standard = new StandardSchemaValidationPipe().transform({ legs: [{}] }, { type: 'body', schema });
  expect(await fieldsIn(standard)).toEqual(['legs.0.seats']);
  expect(problemsOf(new BadRequestException('title must be short'))).toBeUndefined();
});
