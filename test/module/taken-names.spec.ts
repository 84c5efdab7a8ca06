// A file of its own: Nest keeps the types of an application that has Airside's names for the whole process.
import { ApolloDriver } from '@nestjs/apollo';
import { Field, GraphQLModule, ObjectType, Query, Resolver } from '@nestjs/graphql';
import { AirsideModule, Public } from 'airside';
import { describe, expect, test } from 'vitest';
import { decorate } from '../support/decorate.js';
import { startOwnApp } from '../support/own-app.js';

const rootWith = (providers, user = {}) => (environment) => ({
  imports: [
    GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true }),
    AirsideModule.forRoot({ environment, features: [], graphql: 'external', user }),
  ],
  providers,
});

describe('an application that has Airside’s names already', () => {
  const typeNamed = (name) => decorate(class Own {}, [ObjectType(name)], { label: [Field(() => String)] });
  const types = { apiKeys: typeNamed('ApiKey'), door: typeNamed('Passkey'), factors: typeNamed('SecondFactors') };
  const own = () => ({ label: 'its own' });
  const Own = decorate(
    class Own {
      apiKeys() {
        return own();
      }
      door() {
        return own();
      }
      factors() {
        return own();
      }
    },
    [Resolver(), Public()],
    Object.fromEntries(Object.entries(types).map(([field, type]) => [field, [Query(() => type)]])),
  );
  const skip = [
    ...['apiKeys', 'apiKeyCreate', 'apiKeyRevoke'],
    ...['passkeys', 'passkeyRegisterBegin', 'passkeyRegister', 'passkeyRename'],
    ...['secondFactors', 'exportData'],
  ];

  test('keeps them by skipping Airside’s', async () => {
    const app = await startOwnApp(rootWith([Own], { skip }));
    const user = await app.signUp();
    const query = '{ apiKeys { label } door { label } factors { label } }';
    expect(await user.data(query)).toEqual({ apiKeys: own(), door: own(), factors: own() });
    for (const skipped of ['{ apiKeyOperations }', 'mutation { userExportData { json } }'])
      expect((await user.error(skipped)).message).toMatch(/Cannot query field/);
  });

  test('does not start with two operations of one name', async () => {
    const Keys = decorate(
      class Keys {
        apiKeys() {
          return 'its own';
        }
      },
      [Resolver()],
      { apiKeys: [Query(() => String)] },
    );
    await expect(startOwnApp(rootWith([Keys]))).rejects.toThrow(/Query.apiKeys. is resolved by both/);
  });
});
