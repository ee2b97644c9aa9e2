/**
 * A lab of release 0.2 as entries. Its files are only read: they stay as they are, and count for nothing once the
 * ledger has been written.
 */
import { hash, randomBytes } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../core/errors.js';
import { unseal } from '../../core/seal.js';
import { parseJson, refuseNewerFormat, validate } from '../../formats/json.js';
import { readText } from '../../formats/text.js';
import { formatVersion, labTime, namesIn, now, readStored } from '../folder.js';
import { NIGHT_NAME } from '../nights.js';
import { DESIGNS } from '../schedule.js';
import { sealAllocation, secretsSchema } from '../sealed-allocation.js';
import { type Draft, type Entry, NIGHT_KINDS, STEPS, type Signed, outcomeValueSchema, typedText } from './entries.js';

const [ALLOCATION, OUTCOMES, UNBLINDINGS] = ['allocation.json', 'outcomes.json', 'unblindings.jsonl'];
const RECORD = new RegExp(`^(${NIGHT_KINDS.join('|')})_(.+)\\.json$`);

const plainSchema = z.object({
  formatVersion,
  studyId: z.string(),
  design: z.enum(DESIGNS),
  visitCount: z.int().min(1),
  subjects: z.array(z.string()),
  keySha256: z.string(),
});
const step = <Fields extends z.ZodRawShape>(fields: Fields): z.ZodObject<Fields & { at: typeof labTime }> =>
  z.strictObject({ ...fields, at: labTime });
const recordSchema = z.strictObject({
  formatVersion,
  protocol: z.string().optional(),
  safety: step(STEPS.safety).optional(),
  electrodes: step(STEPS.electrodes).optional(),
  sound: step(STEPS.sound).optional(),
  alarm: step(STEPS.alarm).optional(),
  marks: z.array(step(STEPS.mark)).default([]),
  remarks: z.array(step(STEPS.remark)).default([]),
  leftCutOff: step({}).optional(),
  setAside: step({ reason: typedText }).optional(),
});
const personSchema = z.strictObject({ formatVersion, levels: z.array(step({ ...STEPS.sound, sound: z.string() })) });
const outcomesSchema = z.object({
  visits: z.array(z.object({ subject: z.string(), visit: z.int(), values: z.record(z.string(), outcomeValueSchema) })),
});
const unblindingSchema = z.object({
  utc: z.iso.datetime(),
  by: z.string().max(200),
  reason: z.string().max(1000),
  /** Both are null when the whole study was unblinded. */
  subject: z.string().nullable(),
  visit: z.int().nullable(),
});

/** By their paths from the lab's folder, each with its hash. */
export function earlierFiles(lab: string): Record<string, string> {
  const inFolder = (folder: string): string[] =>
    namesIn(join(lab, folder), /^[^.].*\.json$/).map((name) => `${folder}/${name}`);
  const paths = [ALLOCATION, OUTCOMES, UNBLINDINGS, ...inFolder('records'), ...inFolder('people')];
  return Object.fromEntries(
    paths
      .filter((path) => existsSync(join(lab, path)))
      .map((path) => [path, hash('sha256', readFileSync(join(lab, path)))]),
  );
}

/** Those files do not say who wrote them, so the file stands for the writer. @param at By default, when it was saved. */
function signedBy(lab: string, file: string, at = now(statSync(join(lab, file)).mtime)): Signed {
  return { utc: new Date(at).toISOString(), at, by: file, reason: '' };
}

/** The same at each reading, so that a lab that is only looked at shows the same nights. */
export const keyFrom = (text: string): string => hash('sha256', text).slice(0, 12);

export function earlierAllocation(lab: string): Entry[] {
  const path = join(lab, ALLOCATION);
  const file = readStored(path, plainSchema.extend({ sealed: z.string() }));
  if (!file) return [];
  const { sealed, ...plain } = file;
  // Not `validate`, whose message would show a sealed value.
  const { data } = secretsSchema.extend({ plain: plainSchema }).safeParse(unseal(Buffer.from(sealed, 'hex'), path));
  if (!data || JSON.stringify(data.plain) !== JSON.stringify(plain))
    throw new InputError(
      path,
      'it has been edited, and no longer fits its sealed schedule',
      'Restore it from a backup.',
    );
  const drafts: Draft[] = [
    sealAllocation({ ...plain, ...data, strata: {}, seed: randomBytes(32).toString('hex') }),
    { type: 'enrolled', people: plain.subjects.map((subject) => ({ subject, levels: [] })) },
  ];
  return drafts.map((draft) => ({ ...draft, ...signedBy(lab, ALLOCATION) }));
}

function planOfRecord(fileName: string): Draft<'planned'> | null {
  const [, word, name = ''] = RECORD.exec(fileName) ?? [];
  const kind = NIGHT_KINDS.find((known) => known === word);
  const parts = (kind === 'visit' ? /^(.+)_(\d+)$/ : NIGHT_NAME).exec(name);
  if (!kind || !parts) return null;
  const [, subject = null, visit] = parts;
  const place = { subject, visit: visit ? Number(visit) : null, name: kind === 'visit' ? null : name };
  return { type: 'planned', night: keyFrom(fileName), kind, ...place };
}

function recordEntries(lab: string, fileName: string): Entry[] {
  const file = `records/${fileName}`;
  const plan = planOfRecord(fileName);
  const record = plan && readStored(join(lab, file), recordSchema);
  if (!record) return [];
  const { night, name } = plan;
  const { protocol, safety, electrodes, sound, alarm, marks, remarks, leftCutOff, setAside } = record;
  const drafts: ((Draft & Partial<Signed>) | undefined)[] = [
    { ...plan, protocol },
    safety && { type: 'safety', night, ...safety },
    electrodes && { type: 'electrodes', night, ...electrodes },
    sound && { type: 'sound', night, ...sound, output: null },
    alarm && { type: 'alarm', night, ...alarm },
    ...marks.map((mark) => ({ type: 'mark' as const, night, ...mark })),
    ...remarks.map((remark) => ({ type: 'remark' as const, night, ...remark })),
    leftCutOff && { type: 'left', night, ...leftCutOff },
    setAside && name !== null ? { type: 'set_aside', night, name, ...setAside } : undefined,
  ];
  return drafts.flatMap((draft) => (draft ? { ...signedBy(lab, file, draft.at), ...draft } : []));
}

function levelEntries(lab: string, fileName: string): Entry[] {
  const file = `people/${fileName}`;
  const subject = fileName.slice(0, -'.json'.length);
  return (readStored(join(lab, file), personSchema)?.levels ?? []).map(({ at, sound: output, ...level }) => ({
    type: 'earlier_level',
    ...signedBy(lab, file, at),
    subject,
    ...level,
    output,
  }));
}

function outcomeEntries(lab: string, records: readonly string[]): Entry[] {
  return (readStored(join(lab, OUTCOMES), outcomesSchema)?.visits ?? []).flatMap(({ subject, visit, values }) => {
    const record = `visit_${subject}_${visit}.json`;
    const plan = records.includes(record) ? null : planOfRecord(record);
    const drafts: Draft[] = [...(plan ? [plan] : []), { type: 'outcomes', night: keyFrom(record), values }];
    return Object.keys(values).length > 0 ? drafts.map((draft) => ({ ...draft, ...signedBy(lab, OUTCOMES) })) : [];
  });
}

function unblindingEntries(lab: string): Entry[] {
  const path = join(lab, UNBLINDINGS);
  return (existsSync(path) ? readText(path).split('\n') : []).flatMap((line, index): Entry[] => {
    if (line.trim() === '') return [];
    const place = `${path}, line ${index + 1}`;
    const json = parseJson(line, place);
    refuseNewerFormat(json, 1, place);
    const { subject, visit, ...signed } = validate(unblindingSchema, json, place, 'Restore the file from a backup.');
    const draft: Draft =
      subject === null || visit === null ? { type: 'unblinded', digests: null } : { type: 'emergency', subject, visit };
    return [{ ...draft, ...signed, at: now(new Date(signed.utc)) }];
  });
}

export function earlierEntries(lab: string, signed: Signed): Entry[] {
  const files = earlierFiles(lab);
  if (Object.keys(files).length === 0) return [];
  const records = namesIn(join(lab, 'records'), RECORD);
  return [
    { type: 'migrated', ...signed, files },
    ...earlierAllocation(lab),
    ...records.flatMap((name) => recordEntries(lab, name)),
    ...namesIn(join(lab, 'people'), /^[^.].*\.json$/).flatMap((name) => levelEntries(lab, name)),
    ...outcomeEntries(lab, records),
    ...unblindingEntries(lab),
  ];
}
