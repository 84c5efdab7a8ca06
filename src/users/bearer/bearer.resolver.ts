import type { Type } from '@nestjs/common';
import { ArgsType, Context, Mutation } from '@nestjs/graphql';
import { Public } from '../../auth/access/access-rules.js';
import { WhileEnrolling } from '../../auth/access/caller-marks.js';
import { CurrentViewer } from '../../auth/access/current-user.decorator.js';
import { type Login, LoginService } from '../../auth/login/login.service.js';
import type { Mount } from '../../auth/mounting/mount.js';
import { admitted, signedIn, signedOut } from '../../auth/mounting/payloads.js';
import { RegistrationService } from '../../auth/registration/registration.service.js';
import { SessionsService } from '../../auth/sessions/sessions.service.js';
import type { Viewer } from '../../auth/viewer.js';
import { visitOf } from '../../auth/visit.js';
import { AppError, invalidField } from '../../platform/errors/app-error.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { Catalogue } from '../../platform/i18n/catalogue.js';
import { registrationOf } from '../custom/added-values.js';
import type { UserShape } from '../custom/user-shape.js';
import { PhoneClaims } from '../phones/phone-claims.js';
import { checkedProfile } from '../profile.js';
import type { User } from '../user.entity.js';
import {
  type Outcome,
  registerUserArgs,
  RegisterUserPayload,
  SignInArgs,
  SignInPayload,
  SignOutArgs,
  SignOutPayload,
} from './bearer.models.js';

const SPELLINGS = 'With `input`, a failure comes back in `errors`; without, as a GraphQL error.';

/** Register, sign in and sign out as bearer-token clients spell them, on the services of `userRegister` and the rest. */
export function bearerResolver(mount: Mount, shape: UserShape): Type {
  @ArgsType()
  class RegisterUserArgs extends registerUserArgs(shape) {}

  @BuiltInResolver()
  class BearerResolver {
    constructor(
      private readonly registrations: RegistrationService,
      private readonly phones: PhoneClaims,
      private readonly logins: LoginService,
      private readonly sessions: SessionsService,
      private readonly catalogue: Catalogue,
    ) {}

    @Public()
    @mount.spellingOf(
      'register',
      Mutation(() => RegisterUserPayload, {
        nullable: true,
        description: `Creates an account with a profile. ${SPELLINGS}`,
      }),
    )
    registerUser(
      @Input() args: RegisterUserArgs,
      @Context() context: GraphqlContext,
    ): Promise<RegisterUserPayload> {
      if (args.input && args.registrationDetails)
        throw invalidField('registrationDetails', 'NOT_WITH', { other: 'input' });
      const details = args.input ?? args.registrationDetails;
      if (!details) throw invalidField('input', 'REQUIRED');
      return this.outcome(context, args, async () => {
        const problems = new FieldProblems();
        const { phone, ...names } = checkedProfile(problems, details);
        for (const name of ['firstName', 'lastName'] as const) if (!names[name]) problems.add(name, 'BLANK');
        const added = registrationOf(shape, details, problems);
        const profile = { ...names, ...added.profile };
        const unique = phone ? this.phones.claimAtSignUp(phone, added.unique) : added.unique;
        const registration = { email: details.email, password: details.password, profile, unique, problems };
        const admission = await this.registrations.register(registration, visitOf(context));
        const user = admitted(context, admission).authenticatable as User;
        return { user, email: user.email, firstName: user.firstName, lastName: user.lastName };
      });
    }

    @Public()
    @mount.spellingOf(
      'login',
      Mutation(() => SignInPayload, {
        nullable: true,
        description: `Signs in, as a new device. ${SPELLINGS}`,
      }),
    )
    signIn(@Input() args: SignInArgs, @Context() context: GraphqlContext): Promise<SignInPayload> {
      const login = loginIn(args);
      return this.outcome(context, args, async () => {
        const { authenticatable, credentials } = signedIn(
          context,
          await this.logins.logIn(login, visitOf(context)),
        );
        return { user: authenticatable as User, authenticationToken: credentials.accessToken };
      });
    }

    @Public()
    @WhileEnrolling()
    @mount.spellingOf(
      'logout',
      Mutation(() => SignOutPayload, {
        nullable: true,
        description: `Ends this device’s session. ${SPELLINGS}`,
      }),
    )
    signOut(
      @Input() args: SignOutArgs,
      @CurrentViewer() viewer: Viewer | null,
      @Context() context: GraphqlContext,
    ): Promise<SignOutPayload> {
      return this.outcome(context, args, async () => ({
        user: signedOut(context, await this.sessions.logOut(viewer, visitOf(context)))
          .authenticatable as User,
      }));
    }

    private async outcome(
      context: GraphqlContext,
      { input }: { input?: unknown },
      work: () => Promise<object>,
    ): Promise<Outcome> {
      try {
        return { ...(await work()), success: true, errors: [] };
      } catch (error) {
        // An error that says when to retry stays an error: `errors` has no place for the time.
        if (!input || !(error instanceof AppError) || error.details.retryAfter) throw error;
        const locale = this.catalogue.localeFor(visitOf(context).acceptLanguage);
        return { ...error.details.nextStep, success: false, errors: this.catalogue.sentences(locale, error) };
      }
    }
  }
  return BearerResolver;
}

function loginIn({ input, email, password }: SignInArgs): Login {
  if (input && (email ?? password) != null) {
    throw invalidField(email == null ? 'password' : 'email', 'NOT_WITH', { other: 'input' });
  }
  if (input) return input;
  if (email == null || password == null) throw invalidField(email == null ? 'email' : 'password', 'REQUIRED');
  return { email, password };
}
