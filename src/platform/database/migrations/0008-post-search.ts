/**
 * Full-text search that does not depend on the database's locale. PostgreSQL's parser and `lower` ask the
 * locale what a letter is, so these functions carry Unicode's answers with them, as Node gives them.
 * The two behind the column call only PostgreSQL's own functions, because pg_restore has no search_path.
 */
import { Migration } from '@mikro-orm/migrations';

/** With the squared and circled CJK signs, such as ㍿, which stand for words. */
const WORD_CHARACTER = /[\p{Alphabetic}\p{Nd}\p{M}\u3200-\u33ff]/u;
/** Soft hyphens, joiners and direction marks. A zero-width space separates words. */
const INVISIBLE = /(?!\u200b)\p{Default_Ignorable_Code_Point}/u;
/** With the half-width voicing signs, which normalize to marks. */
const MARK = /[\p{M}\uff9e\uff9f]/u;
/** Marks that writers often leave out. The voicing of kana, and Indic and Thai vowels, are not among them. */
const ACCENT = /(?![\u3099\u309a])(?=\p{M})[\p{sc=Inherited}\p{sc=Hebrew}\p{sc=Arabic}]/u;
/** Scripts that put no spaces between words, or, as Korean, none before particles. */
const UNSPACED =
  /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}ー\p{sc=Hang}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}]/u;

/** Letters that have no decomposition, as a plain keyboard types them. */
const RESPELLED: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ħ: 'h',
  ı: 'i',
  ς: 'σ',
};

// These have {0,1} for a question mark, which the driver would take for a parameter.
/** ` href="/fares"` */
const ATTRIBUTE = String.raw`[ \t\r\n]+[a-z-]+=("[^"<\\]*"|'[^'<\\]*')`;
/** `<a href="/fares">`, `</a>` or `<br />` */
const HTML_TAG = `</{0,1}[a-z][a-z0-9]*(${ATTRIBUTE})* */{0,1}>`;
/** `&nbsp;` or `&#160;` */
const HTML_ENTITY = '&([a-z]+|#[0-9]+);';

// The limits of a tsvector.
const LAST_POSITION = 16_383;
const POSITIONS_PER_LEXEME = 255;
const MAX_VECTOR_BYTES = 2 ** 20 - 1;
const MAX_WORD_LENGTH = 250;

/** Planes 0 to 3 hold every script, and plane 14 the variation selectors. */
function* characters(): Generator<string> {
  for (let code = 1; code < 0xd800; code++) yield String.fromCodePoint(code);
  for (let code = 0xe000; code < 0x40000; code++) yield String.fromCodePoint(code);
  for (let code = 0xe0000; code < 0xe1000; code++) yield String.fromCodePoint(code);
}

/** The characters that match, as ranges for a bracket expression. */
function rangesOf(pattern: RegExp): string {
  const ranges: { first: number; last: number }[] = [];
  for (const character of characters()) {
    if (!pattern.test(character)) continue;
    const code = character.codePointAt(0)!;
    const range = ranges.at(-1);
    if (range?.last === code - 1) range.last = code;
    else ranges.push({ first: code, last: code });
  }
  const escaped = (code: number): string => `\\U${code.toString(16).padStart(8, '0')}`;
  return ranges.map(({ first, last }) => `${escaped(first)}-${escaped(last)}`).join('');
}

/** What each letter of decomposed text folds to, where that is another. */
function letterFolds(): Record<string, string> {
  const folds: Record<string, string> = {};
  for (const character of characters()) {
    const lower = character.toLowerCase();
    const folded = RESPELLED[lower] ?? lower;
    if (folded !== character && character === character.normalize('NFKD')) folds[character] = folded;
  }
  return folds;
}

const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** Text to lower-case words between spaces. A run of an unspaced script is one word. */
function wordsFunction(): string {
  const separators = quoted(`[^${rangesOf(WORD_CHARACTER)}]+`);
  return String.raw`
    create function search_words(original text) returns text[]
    language plpgsql immutable strict parallel safe as $$
    declare
      folded text collate "C" := regexp_replace(original, ${quoted(`${HTML_TAG}|${HTML_ENTITY}`)}, ' ', 'g');
    begin
      if octet_length(folded) = length(folded) then
        return array_remove(regexp_split_to_array(lower(folded), '[^a-z0-9]+'), '');
      end if;
      folded := regexp_replace(folded, '[${rangesOf(INVISIBLE)}]+', '', 'g');
      -- Before normalizing too, which would join a sign such as the trade mark to its word.
      folded := regexp_replace(folded, ${separators}, ' ', 'g');
      -- Normalizing takes quadratic time over a run of marks, and no script has one so long.
      folded := regexp_replace(folded, '[${rangesOf(MARK)}]{16,}', '', 'g');
      -- This ligature would normalize to 18 characters, so it stands as its abbreviation.
      folded := replace(folded, U&'\FDFA', U&' \FDF5 ');
      select string_agg(coalesce(${quoted(JSON.stringify(letterFolds()))}::jsonb ->> letter, letter), '')
        into folded from string_to_table(normalize(folded, nfkd), null) letter;
      folded := regexp_replace(normalize(folded, nfc), '[${rangesOf(UNSPACED)}]+', ' \& ', 'g');
      return array_remove(regexp_split_to_array(coalesce(folded, ''), ${separators}), '');
    end $$`;
}

/**
 * Words to lexemes: one element for each position, with a space between the lexemes that share it.
 * A stop word is kept as `_the`. An unspaced run has a position for each character, which holds that
 * character and its bigram; a query needs the characters only where it has no bigram.
 */
function lexemesFunction(): string {
  const accents = quoted(`[${rangesOf(ACCENT)}]+`);
  return `
    create function search_lexemes(words text[], is_query boolean) returns text[]
    language plpgsql immutable strict parallel safe as $$
    declare
      lexemes text[] := '{}';
      word text collate "C";
      letters text[];
      plain text;
      stem text;
      accented_stem text;
    begin
      foreach word in array words loop
        if octet_length(word) = length(word) then
          word := left(word, ${MAX_WORD_LENGTH});
          lexemes := lexemes || coalesce((ts_lexize('pg_catalog.english_stem', word))[1], '_' || word);
        elsif word ~ '^[${rangesOf(UNSPACED)}]' then
          letters := string_to_array(word, null);
          for i in 1 .. cardinality(letters) loop
            lexemes := lexemes || case
              when is_query and cardinality(letters) > 1 then coalesce(letters[i] || letters[i + 1], '')
              else concat_ws(' ', letters[i], letters[i] || letters[i + 1])
            end;
          end loop;
        else
          word := left(word, ${MAX_WORD_LENGTH});
          plain := regexp_replace(normalize(word, nfd), ${accents}, '', 'g');
          continue when plain = '';
          stem := coalesce((ts_lexize('pg_catalog.english_stem', plain))[1], '_' || plain);
          -- Only with their accents do "sauté" and "sautéed" have one stem, and is "thé" no stop word.
          accented_stem := (ts_lexize('pg_catalog.english_stem', word))[1];
          accented_stem := regexp_replace(normalize(accented_stem, nfd), ${accents}, '', 'g');
          lexemes := lexemes || concat_ws(' ', stem, nullif(accented_stem, stem));
        end if;
      end loop;
      return lexemes;
    end $$`;
}

/**
 * A lexeme with more or later positions than fit gets a last one of weight A, which says so.
 * Every post that the API accepts fits in full. A longer one, written with SQL, loses its last lexemes.
 */
const VECTOR_FUNCTION = `
  create function search_vector(lexemes text[]) returns tsvector
  language plpgsql immutable strict parallel safe as $$
  begin
    return (
      with found as (
        select lexeme collate "C", min(place) as first_place,
          (array_agg(place) filter (where place < ${LAST_POSITION}))[:${POSITIONS_PER_LEXEME}] as places,
          count(*) > ${POSITIONS_PER_LEXEME} or max(place) >= ${LAST_POSITION} as is_cut
        from (
          select unnest(string_to_array(shared, ' ')) as lexeme, place
          from unnest(lexemes) with ordinality as positions (shared, place)
        ) occurrences
        group by 1
      ), measured as (
        -- A lexeme is padded to an even length. Its count of positions takes two bytes, as does each position.
        select *, sum((octet_length(lexeme) + 1) / 2 * 2 + 2 * (1 + coalesce(cardinality(places), 0) + is_cut::int))
          over (order by first_place rows unbounded preceding) as bytes_so_far
        from found
      )
      select coalesce(string_agg(
        quote_literal(lexeme) || ':' ||
          concat_ws(',', array_to_string(places, ','), case when is_cut then '${LAST_POSITION}A' end),
        ' '), '')::tsvector
      from measured where bytes_so_far <= ${MAX_VECTOR_BYTES}
    );
  end $$`;

/**
 * The text of a tsquery for lexemes in a row, or null if there are none. A lenient one also matches a
 * post that has them all, when the positions of one were cut and the order cannot be told.
 */
const PHRASE_FUNCTION = `
  create function search_phrase(phrase text, keeps_stop_words boolean, is_lenient boolean) returns text
  language plpgsql immutable strict parallel safe as $$
  declare
    shared text;
    choices text[];
    operand text;
    operands text[] := '{}';
    any_cut text[] := '{}';
    in_order text;
    distance int := 0;
  begin
    foreach shared in array search_lexemes(search_words(phrase), true) loop
      distance := distance + 1;
      choices := array(
        select quote_literal(lexeme) from string_to_table(shared, ' ') lexeme
        where keeps_stop_words or left(lexeme, 1) <> '_');
      continue when choices = '{}';
      operand := '(' || array_to_string(choices, ' | ') || ')';
      in_order := concat_ws(' <' || distance || '> ', in_order, operand);
      operands := operands || operand;
      any_cut := any_cut || array(select choice || ':A' from unnest(choices) choice);
      distance := 0;
    end loop;
    if not is_lenient or cardinality(operands) < 2 then
      return '(' || in_order || ')';
    end if;
    return format('(%s & (%s | %s))', array_to_string(operands, ' & '), in_order, array_to_string(any_cut, ' | '));
  end $$`;

/**
 * Takes alternatives, each a list of terms. One with nothing but stop words is searched for as a phrase.
 * The cost rules out a generic plan, which would call this for every row and know nothing of the words.
 */
const QUERY_FUNCTION = `
  create function search_query(alternatives jsonb) returns tsquery
  language plpgsql immutable strict parallel safe cost 1e9 as $$
  begin
    return (
      select string_agg(conjunction, ' | ')::tsquery
      from jsonb_array_elements(alternatives) terms, lateral (
        select coalesce(
          string_agg(
            case when "isExcluded" then '!' else '' end || search_phrase(text, "keepsStopWords", not "isExcluded"),
            ' & '),
          search_phrase(string_agg(text, ' ') filter (where not "isExcluded"), true, false)
        ) as conjunction
        from jsonb_to_recordset(terms) as term (text text, "isExcluded" boolean, "keepsStopWords" boolean)
      ) alternative
    );
  end $$`;

export class PostSearch extends Migration {
  override up(): void {
    this.addSql(wordsFunction());
    this.addSql(lexemesFunction());
    this.addSql(VECTOR_FUNCTION);
    this.addSql(PHRASE_FUNCTION);
    this.addSql(QUERY_FUNCTION);
    // Stored, and not compressed, so that a search which must look at many posts only reads their vectors.
    this.addSql(`
      drop index posts_search;
      alter table posts
        add column search_vector tsvector
          generated always as (search_vector(search_lexemes(search_words(title || ' ' || content), false))) stored,
        alter column search_vector set storage external;
      create index posts_search on posts using gin (search_vector);
      analyze posts;
    `);
  }
}
