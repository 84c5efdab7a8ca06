import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Daemon } from './daemon.js';

/** In transaction mode, and lending a different backend each time that it can. */
export class PgBouncer extends Daemon {
  async startBefore(postgres) {
    await this.prepare();
    writeFileSync(join(this.folder, 'users.txt'), '"airside" "secret"\n');
    writeFileSync(
      join(this.folder, 'pgbouncer.ini'),
      `[databases]
* = host=127.0.0.1 port=${postgres.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${this.port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users.txt
pool_mode = transaction
default_pool_size = 5
server_round_robin = 1
`,
    );
    await this.launch('pgbouncer', ['pgbouncer.ini'], this.urlOf('postgres'), 'select 1');
  }
}
