export const CREATE_KEY = `mutation ($input: ApiKeyCreateInput!) {
  created: apiKeyCreate(input: $input) { key apiKey { id name operations createdAt expiresAt lastUsedAt } }
}`;
export const REVOKE_KEY = 'mutation ($id: ID!) { revoked: apiKeyRevoke(input: { id: $id }) { deletedId } }';
export const KEYS = '{ keys: apiKeys { id name operations createdAt expiresAt lastUsedAt } }';

/** One of these operations, for a member. */
export const forMembersKeys = (operation) => operation.replace(': apiKey', ': memberApiKey');

/** A client that sends a new key of this owner's, with the `key` and its `id`. */
export async function keyFor(owner, operations, spell = (operation) => operation) {
  const { created } = await owner.data(spell(CREATE_KEY), { input: { name: 'Collector', operations } });
  return Object.assign(owner.bearer(created.key), { key: created.key, id: created.apiKey.id });
}
