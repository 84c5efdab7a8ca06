// An application that calls release 0.1.0's exports as their types allowed. It compiles and runs on that release.
import { Module } from '@nestjs/common';
import { Args, Context, Field, Int, Mutation, ObjectType, Query, Resolver } from '@nestjs/graphql';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import {
  AccountRemovalService,
  admitted,
  type AirsideOptions,
  Allow,
  AppError,
  type CliOptions,
  type Commands,
  Cost,
  createApp,
  createServices,
  Credential,
  CurrentUser,
  CurrentViewer,
  CurrentVisit,
  Database,
  FieldProblems,
  FlightsModule,
  ForAccount,
  forbidden,
  type GraphqlContext,
  invalidField,
  ListSize,
  Log,
  LoginService,
  MailModule,
  MailQueue,
  type MountOptions,
  notFound,
  type OperationName,
  PostsModule,
  Public,
  RegistrationService,
  Role,
  Roles,
  runCli,
  Settings,
  SignedIn,
  signedIn,
  sql,
  User,
  UserModel,
  UsersModule,
  type Viewer,
  type Visit,
  type WithApp,
} from 'airside';

@ObjectType()
class Entry {
  @Field(() => UserModel) authenticatable!: object;
  @Field(() => Credential, { nullable: true }) credentials?: Credential;
}

@Resolver()
class OwnAccountResolver {
  constructor(
    private readonly registration: RegistrationService,
    private readonly login: LoginService,
    private readonly removal: AccountRemovalService,
    private readonly database: Database,
  ) {}

  @Public()
  @Mutation(() => Entry)
  async join(
    @Args('email') email: string,
    @Args('password') password: string,
    @CurrentVisit() visit: Visit,
    @Context() context: GraphqlContext,
  ): Promise<Entry> {
    const registration = {
      email,
      password,
      passwordConfirmation: password,
      profile: { firstName: 'Joined' },
    };
    return admitted(context, await this.registration.register(registration, visit));
  }

  @Public()
  @Mutation(() => Entry)
  async enter(
    @Args('email') email: string,
    @Args('password') password: string,
    @CurrentVisit() visit: Visit,
    @Context() context: GraphqlContext,
  ): Promise<Entry> {
    return signedIn(context, await this.login.logIn({ email, password }, visit));
  }

  @SignedIn()
  @ForAccount('user')
  @Mutation(() => Boolean)
  async leave(@CurrentViewer() viewer: Viewer<User>, @CurrentVisit() visit: Visit): Promise<boolean> {
    await this.database.transaction((em) => this.removal.remove(em, viewer.account.id, visit));
    return true;
  }
}

@Resolver()
class ToolsResolver {
  constructor(
    private readonly database: Database,
    private readonly mail: MailQueue,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  @Public()
  @Query(() => String)
  echo(@Context() { request, reply, settings }: GraphqlContext): string {
    reply.header('x-echo', request.headers['x-echo']);
    this.log.debug({ ip: request.ip }, 'Echo');
    return `${request.method} ${settings.PUBLIC_URL}`;
  }

  @Roles(Role.ADMIN)
  @Cost(10)
  @ListSize(500)
  @Query(() => [Int])
  async userIds(): Promise<number[]> {
    const rows = await this.database.replicaRows<{ id: number }>(sql`select id from users order by id`);
    return rows.map(({ id }) => id);
  }

  @Allow((user: User) => user.firstName === 'Joined')
  @Mutation(() => Boolean)
  async mailMe(@CurrentUser() user: User): Promise<boolean> {
    await this.database.transaction(async (em) => {
      const row = await this.database.row<{ email: string }>(
        sql`select email from users where id = ${user.id}`,
        em,
      );
      this.mail.enqueue(em, {
        name: 'reset',
        to: row!.email,
        language: 'en',
        link: this.settings.PUBLIC_URL,
      });
    });
    return true;
  }

  @Public()
  @Query(() => Boolean)
  fail(@Args('how') how: string): boolean {
    if (how === 'forbidden') throw forbidden();
    if (how === 'notFound') throw notFound(7);
    if (how === 'invalidField') throw invalidField('how', 'TAKEN');
    if (how === 'limited') throw new AppError('RATE_LIMITED', 'RATE_LIMITED', { retryAfter: 5 });
    new FieldProblems().add('a', 'TAKEN').limitText('b', how, 1).requireRange('c', 9, 1, 2).throwIfAny();
    return false;
  }
}

@Module({ imports: [MailModule, UsersModule, PostsModule, FlightsModule], providers: [ToolsResolver] })
class ToolsModule {}

const skip: OperationName[] = ['unlockWithToken'];
const user: MountOptions = { skip, additionalOperations: [OwnAccountResolver] };
const options: AirsideOptions = { imports: [ToolsModule], user, environment: process.env };

const commands: Commands = (program, withApp: WithApp) => {
  program.command('count').action(async () => {
    console.log(`${await withApp((app) => app.get(Database).count(sql`users`))} by withApp`);
    const services = await createServices(options);
    console.log(`${await services.get(Database).count(sql`users`)} by createServices`);
    await services.close();
  });
  program.command('listen').action(async () => {
    const app: NestFastifyApplication = await createApp(options);
    await app.listen(app.get(Settings).PORT, '127.0.0.1');
  });
};

const cli: CliOptions = { ...options, commands: [commands] };
await runCli(cli);
