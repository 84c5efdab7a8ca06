// For `npm run mikro-orm`, on DATABASE_URL or else the embedded database.
import { ormConfig } from 'airside';

export default ormConfig({}, { migrations: { path: 'src/platform/database/migrations' } });
