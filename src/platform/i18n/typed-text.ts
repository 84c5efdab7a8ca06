const INVISIBLE = /[\p{Cf}\p{Default_Ignorable_Code_Point}]/gu;
// Longer than any password or address that can be set, even with its accents apart.
const MAX_NORMALIZED_LENGTH = 4096;

/** Drops direction marks, zero-width spaces and the like, which come along when text is pasted. */
export function withoutInvisibles(text: string): string {
  return text.replace(INVISIBLE, '');
}

/** Very long text is left as it is, because sorting a run of accents takes quadratic time. */
export function inUnicodeForm(form: 'NFC' | 'NFD' | 'NFKC', text: string): string {
  return text.length > MAX_NORMALIZED_LENGTH ? text : text.normalize(form);
}
