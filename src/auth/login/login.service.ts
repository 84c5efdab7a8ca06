import { Injectable } from '@nestjs/common';
import { Database } from '../../database/database.js';
import { AppError } from '../../errors/app-error.js';
import { AccountsService, normalizeEmail } from '../accounts.service.js';
import { PasswordHasher } from '../passwords/password-hasher.js';
import { SessionsService } from '../sessions/sessions.service.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';

export interface Login {
  email: string;
  password: string;
}

/** Exchanges an email and a password for a session. */
@Injectable()
export class LoginService {
  constructor(
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly hasher: PasswordHasher,
    private readonly sessions: SessionsService,
  ) {}

  async logIn({ email, password }: Login, visit: Visit): Promise<Viewer> {
    const known = await this.accounts.find({ email: normalizeEmail(email) });
    const matches = await this.hasher.matches(password, known?.passwordHash);
    if (!known || !matches) throw new AppError('UNAUTHENTICATED', 'INVALID_CREDENTIALS');
    return this.database.transaction(async (em) =>
      this.sessions.start(em, await this.accounts.lock(em, known.id), visit),
    );
  }
}
