import { Migration } from '@mikro-orm/migrations';

export class AccountsAndBlog extends Migration {
  override up(): void {
    this.addSql(`
      create table users (
        id serial primary key,
        email text not null constraint users_email_unique unique,
        password_hash text,
        first_name text,
        last_name text,
        phone text,
        role text not null default 'USER' check (role in ('USER', 'ADMIN')),
        confirmed_at timestamptz(3),
        unconfirmed_email text,
        failed_attempts integer not null default 0,
        locked_at timestamptz(3),
        sign_in_count integer not null default 0,
        current_sign_in_at timestamptz(3),
        last_sign_in_at timestamptz(3),
        current_sign_in_ip text,
        last_sign_in_ip text,
        created_at timestamptz(3) not null,
        updated_at timestamptz(3) not null
      );
      create unique index users_phone_unique on users (regexp_replace(phone, '[^0-9]', '', 'g'));
      create index users_admins on users (id) where role = 'ADMIN';

      create table sessions (
        id uuid primary key,
        kind text not null,
        account_id integer not null,
        client text not null,
        uid text not null,
        generation integer not null,
        imported_tokens text[],
        ip text,
        user_agent text,
        created_at timestamptz(3) not null,
        issued_at timestamptz(3) not null,
        last_used_at timestamptz(3) not null,
        expires_at timestamptz(3) not null,
        unique (kind, account_id, client)
      );
      create index sessions_imported on sessions (client) where imported_tokens is not null;
      create index sessions_expiry on sessions (expires_at);

      create table categories (
        id serial primary key,
        name text not null
      );
      create unique index categories_name_unique on categories (lower(name));

      create table posts (
        id serial primary key,
        user_id integer not null constraint posts_user_id_foreign references users on delete cascade,
        category_id integer constraint posts_category_id_foreign references categories on delete set null,
        title text not null,
        content text not null,
        created_at timestamptz(3) not null,
        updated_at timestamptz(3) not null
      );
      create index posts_by_user on posts (user_id, id);
      create index posts_by_category on posts (category_id) where category_id is not null;
      create index posts_newest on posts (created_at, id);
      create index posts_search on posts using gin (to_tsvector('english', title || ' ' || content));

      create table demo_data (name text primary key);
    `);
  }
}
