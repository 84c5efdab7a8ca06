import { EntityManager } from '@mikro-orm/postgresql';
import { UnauthorizedException, UseGuards } from '@nestjs/common';
import {
  Args,
  Context,
  Field,
  InputType,
  Int,
  Mutation,
  ObjectType,
  Parent,
  Query,
  ResolveField,
  Resolver,
} from '@nestjs/graphql';
import { JwtService } from '@nestjs/jwt';
import bcrypt from 'bcryptjs';
import { GqlAuthGuard } from './auth.js';
import { Flight, Post, User } from './entities.js';

@InputType()
class PostCreateInput {
  @Field() title: string;
  @Field() content: string;
}

@ObjectType()
class PostPayload {
  @Field() post: Post;
}

@UseGuards(GqlAuthGuard)
@Resolver(() => Post)
export class WorkloadResolver {
  constructor(private readonly em: EntityManager) {}

  @Query(() => User)
  me(@Context() { req }) {
    return req.user;
  }

  @Query(() => [Post])
  posts(@Args('limit', { type: () => Int }) limit: number) {
    return this.em.findAll(Post, { limit, orderBy: { id: 'asc' } });
  }

  @ResolveField(() => User)
  user(@Parent() post: Post, @Context() { users }) {
    return users.load(post.user.id);
  }

  @Query(() => [Flight])
  flights(
    @Args('airportDeparture') airportDeparture: string,
    @Args('airportArrival') airportArrival: string,
    @Args('departsOn') departsOn: string,
    @Args('departsAt') departsAt: Date,
  ) {
    return this.em.find(
      Flight,
      { airportDeparture, airportArrival, departsOn, departsAt },
      { orderBy: { recordedAt: 'asc' } },
    );
  }

  @Mutation(() => PostPayload)
  async postCreate(@Args('input') input: PostCreateInput, @Context() { req }) {
    const post = this.em.create(Post, { ...input, user: req.user });
    await this.em.flush();
    return { post };
  }
}

@Resolver()
export class LoginResolver {
  constructor(
    private readonly em: EntityManager,
    private readonly jwt: JwtService,
  ) {}

  @Mutation(() => String)
  async login(@Args('email') email: string, @Args('password') password: string) {
    const user = await this.em.findOne(User, { email });
    if (!user || !(await bcrypt.compare(password, user.passwordHash))) throw new UnauthorizedException();
    return this.jwt.signAsync({ sub: user.id });
  }
}
