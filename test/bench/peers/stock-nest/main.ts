// Nest as its documentation sets it up: Express, Apollo, Passport, ORM entities and DataLoader.
import 'reflect-metadata';
import { EntityManager, MikroORM, RequestContext } from '@mikro-orm/postgresql';
import { ApolloDriver } from '@nestjs/apollo';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { GraphQLModule } from '@nestjs/graphql';
import { JwtModule } from '@nestjs/jwt';
import { PassportModule } from '@nestjs/passport';
import DataLoader from 'dataloader';
import { JwtStrategy } from './auth.js';
import { Flight, Post, Session, User } from './entities.js';
import { LoginResolver, WorkloadResolver } from './resolvers.js';

const orm = await MikroORM.init({
  clientUrl: process.env.DATABASE_URL,
  entities: [User, Session, Post, Flight],
});

async function usersById(ids) {
  const users = new Map((await orm.em.find(User, ids)).map((user) => [user.id, user]));
  return ids.map((id) => users.get(id));
}

@Module({
  imports: [
    PassportModule.register({}),
    JwtModule.register({ secret: process.env.JWT_SECRET }),
    GraphQLModule.forRoot({
      driver: ApolloDriver,
      autoSchemaFile: true,
      context: ({ req }) => ({ req, users: new DataLoader(usersById) }),
    }),
  ],
  providers: [{ provide: EntityManager, useValue: orm.em }, JwtStrategy, WorkloadResolver, LoginResolver],
})
class AppModule {}

const app = await NestFactory.create(AppModule, { logger: ['error'] });
app.use((_request, _response, next) => RequestContext.create(orm.em, next));
await app.listen(0, '127.0.0.1');
console.log(`running at ${await app.getUrl()}`);
