/** What a concealed archive keeps out of its readable files, and how it is put back. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { fileError } from '../core/errors.js';
import { seal, unseal } from '../core/seal.js';
import type { Dose } from '../core/stimulator.js';
import { validate } from '../formats/json.js';
import { type LiveModel, parseModel, readModel } from '../live/model.js';
import { type About, aboutSchema } from './about.js';
import { EVENTS, NO_AIM } from './event-table.js';
import { MODEL_FILE, SEALED_FILE } from './files.js';
import type { Archive } from './reader.js';
import type { ArchivedEvent, StateRow } from './tables.js';

/** Room for a model several times the usual size, so that conditions with different ones have files of one size. */
const SEALED_FILE_BYTES = 2 ** 18;
const TRIGGER_BYTES = 320;
const OUTPUT_BYTES = 128;
const CUE_BYTES = 256;

/** The outputs' settings and the flags name the codes and cues of stimulus and sham. */
const sealedSchema = aboutSchema.pick({
  protocol: true,
  estimatorGeneration: true,
  outputSettings: true,
  launch: true,
  resumes: true,
});

export function sealedFile(about: About, model: LiveModel): Buffer {
  const { protocol, estimatorGeneration, outputSettings, launch, resumes } = about;
  const content = { protocol, estimatorGeneration, outputSettings, launch, resumes, model };
  const sealed = seal(content, SEALED_FILE_BYTES);
  if (sealed.length === SEALED_FILE_BYTES) return sealed;
  // Every resume lists the cues again, and a longer file would tell a condition with many of them.
  const packed = brotliCompressSync(JSON.stringify(content), { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } });
  return seal(packed.toString('base64'), SEALED_FILE_BYTES);
}

function unpacked(content: unknown): unknown {
  return typeof content === 'string'
    ? JSON.parse(brotliDecompressSync(Buffer.from(content, 'base64')).toString())
    : content;
}

/** What archive.json may say of a concealed night. */
export function readableAbout(about: About): object {
  const readable = Object.entries(about).filter(([field]) => !(field in sealedSchema.shape));
  const resumes = about.resumes?.map((resume) => ({ ...resume, outputSettings: undefined }));
  return { ...Object.fromEntries(readable), resumes };
}

/** The phase at the time of a trigger would tell its target. */
export function concealState(row: StateRow): StateRow {
  return { ...row, phaseDeg: null, phaseSdDeg: null };
}

/** A trigger without its condition, its aim, its cue, that cue's own peak and the outputs' delays. Any other event stays as it is. */
export function concealEvent(event: ArchivedEvent): ArchivedEvent {
  const { trigger, dose } = event;
  if (!trigger) return event;
  return {
    ...event,
    type: 'trigger',
    trigger: { ...trigger, ...NO_AIM, outputs: [] },
    dose: dose && { cue: '', levelDb: dose.shownDb ?? dose.levelDb },
  };
}

/** The end of a name that is too long for its room. The output's settings have the whole. */
function fitted(cue: string): string {
  const letters = [...cue];
  let name = cue;
  for (let cut = 1; Buffer.byteLength(JSON.stringify(name)) > CUE_BYTES; cut++)
    name = `…${letters.slice(cut).join('')}`;
  return name;
}

/** The same, with all that it has lost in a cell whose size depends on nothing but the names of the outputs. */
export function sealEvent(event: ArchivedEvent, outputNames: readonly string[]): ArchivedEvent {
  const { type, trigger, dose } = event;
  if (!trigger) return event;
  const bytes =
    TRIGGER_BYTES + CUE_BYTES + outputNames.reduce((sum, name) => sum + OUTPUT_BYTES + Buffer.byteLength(name), 0);
  const content = { type, trigger, cue: dose && fitted(dose.cue), levelDb: dose?.levelDb };
  // In hexadecimal, which cannot spell a word that somebody searches for.
  return { ...concealEvent(event), sealed: seal(content, bytes).toString('hex') };
}

function unsealEvent({ sealed, ...event }: ArchivedEvent, path: string): ArchivedEvent {
  if (!event.trigger) return event;
  const subject = `${join(path, EVENTS.file)}, trigger ${event.trigger.number}`;
  const {
    type,
    trigger,
    cue = '',
    levelDb,
  } = unseal(Buffer.from(sealed ?? '', 'hex'), subject) as ArchivedEvent & Partial<Dose>;
  const shownDb = event.dose?.levelDb;
  if (shownDb === undefined) return { ...event, type, trigger };
  const isAsShown = levelDb === undefined || levelDb === shownDb;
  return { ...event, type, trigger, dose: isAsShown ? { cue, levelDb: shownDb } : { cue, levelDb, shownDb } };
}

/** All that a night ran with. Of a concealed night it tells the condition, so nobody may be shown it. */
export interface Revealed {
  readonly about: About;
  readonly model: LiveModel;
}

export function revealAbout({ path, about }: Pick<Archive, 'path' | 'about'>): Revealed {
  if (!about.concealed) return { about, model: readModel(join(path, MODEL_FILE)) };
  const file = join(path, SEALED_FILE);
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw fileError(file, error);
  }
  const content = unpacked(unseal(bytes, file)) as { model: unknown };
  const sealed = validate(sealedSchema, content, file, 'Restore it from a backup.');
  return { about: { ...about, ...sealed }, model: parseModel(content.model, file) };
}

/** An archive's events with the condition and aim of each trigger. Nobody may be shown those of a concealed night. */
export function revealEvents({ path, concealed, events }: Archive): readonly ArchivedEvent[] {
  return concealed ? events.map((event) => unsealEvent(event, path)) : events;
}
