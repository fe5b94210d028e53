/** The paper's value generator: what goes into a field that no conjunct constrains. */
import { cached } from '../../../ir/collections.ts';
import { digestOf } from '../../../project/digest.ts';
import { type Json, keysIn } from '../../../runtime/visit/request.ts';
import type { Value } from '../../../runtime/web/terms.ts';
import type { Random } from '../../random.ts';

/** The label is the same for the same kind of value. */
type Free = readonly [label: string, value: Value, isLikely: boolean];

const [MOST_SEEN, LIKELY] = [12, 4];
const CONSTANTS_A_FIELD = 3;

/** By the type of a form's control, or else by a field's name. Libraries that no probe sees insist on these forms. */
const FORMS: readonly (readonly [RegExp, (word: string) => string])[] = [
  [/e-?mail/i, (word) => `${word}@example.test`],
  [/^(?:url|uri|website)$|[a-z_]Url$|_url$/, (word) => `http://example.test/${word}`],
  [/^datetime/, () => '2020-01-02T03:04'],
  [/^date$|[a-z_]Date$|_date$/, () => '2020-01-02'],
  [/^time$/, () => '03:04'],
  [/^month$/, () => '2020-01'],
  [/^color$/, () => '#336699'],
];

/** What people really send. None climbs out of a folder, or names a machine that exists. */
const ODD_NUMBERS = ['0', '1', '-1', '1.5', '99999999999'];
const ODD_WORDS = ['', ' ', 'true', 'on', 'null', 'constructor', 'two words', 'é😀', 'x'.repeat(300)];
const PUNCTUATED = ['"<b>', 'note:', "it's", '100%', 'a/b', 'a.b', 'a,b', '(*[\\', 'http://example.test/?a=b'];
const SLIPS: readonly Json[] = [...PUNCTUATED, ...ODD_WORDS, ...ODD_NUMBERS];

const OF_JSON: readonly Json[] = [null, true, false, 0, 1, -1, []];

/** `job-id`, `jobId` and `jobs[0][job_id]` are one name. */
const plainName = (name: string): string => (keysIn(name).findLast(Boolean) ?? '').replace(/[\W_]/g, '').toLowerCase();

export class Values {
  private readonly seen = new Map<string, Set<Json>>();

  constructor(
    /** From `--value`. */
    private readonly given: ReadonlyMap<string, readonly string[]>,
    readonly constants: readonly string[],
    private readonly random: Random,
  ) {}

  /** A word and a number that stand for this name and no other, by which the tracker knows it. */
  markersOf(name: string): [string, number] {
    const bytes = Buffer.from(digestOf(name));
    const letters = [0, 1, 2, 3].map(
      (index) => `${'bdfgklmnprstvz'[(bytes[index] ?? 0) % 14]}${'aeiou'[(bytes[index + 4] ?? 0) % 5]}`,
    );
    return [letters.join(''), 1000 + (bytes.readUInt32LE(8) % 9000)];
  }

  givenFor(name: string): readonly string[] {
    return this.given.get(name) ?? this.given.get(keysIn(name).at(-1) ?? '') ?? [];
  }

  /** What a user would type. `type` is that of the control. */
  usualFor(name: string, type = ''): string {
    const [word, number] = this.markersOf(name);
    const form = FORMS.find(([pattern]) => pattern.test(type) || pattern.test(keysIn(name).at(-1) ?? ''));
    return (
      this.givenFor(name)[0] ?? (type === 'number' || type === 'range' ? String(number) : (form?.[1](word) ?? word))
    );
  }

  /** Notes a value that a page, an answer or a link has under a name. */
  note(name: string, value: Json): void {
    const values = cached(this.seen, plainName(name), () => new Set());
    if (values.size < MOST_SEEN && value !== '') values.add(value);
  }

  /** An `id` may be what a `bookId` is, and the other way round. */
  seenFor(name: string): Json[] {
    const own = plainName(name).replace(/(?<=id)s$/, '');
    const kin = [...this.seen].filter(
      ([other]) => other !== own && (own === 'id' ? other.endsWith('id') : other === 'id' && own.endsWith('id')),
    );
    return [...new Set([...(this.seen.get(own) ?? []), ...kin.flatMap(([, values]) => [...values])])].slice(
      0,
      MOST_SEEN,
    );
  }

  freeFor(name: string, isJson: boolean): Free[] {
    const [word, number] = this.markersOf(name);
    const constants = Array.from({ length: CONSTANTS_A_FIELD }, () => this.random.pick(this.constants) ?? '');
    const seen = [...this.givenFor(name), ...this.seenFor(name)];
    // Only an object shows which fields the app looks for within it.
    const likely = [...seen.slice(0, LIKELY), ...(isJson ? [{}, [{}]] : [])];
    const ofJson = [number, [word], ...(seen.length > 0 ? [seen.slice(0, 2)] : []), ...OF_JSON];
    const shaped = [undefined, word, String(number), [word, word], { [word]: word }, ...(isJson ? ofJson : [])];
    const labelled =
      (isLikely: boolean) =>
      (value: Value): Free => [JSON.stringify(value) ?? '', value, isLikely];
    return [
      ...likely.map(labelled(true)),
      ...[...seen.slice(LIKELY), ...shaped, ...SLIPS].map(labelled(false)),
      ...constants.map((value, index): Free => [`constant ${index}`, value, false]),
    ];
  }
}
