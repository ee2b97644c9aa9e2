/** The routes of the keeper's page: allocation, the trial's record, unblinding and the study's report. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { endpointSchema } from '../../cohort/endpoint.js';
import { readPlanFile, withEndpoint } from '../../cohort/plan.js';
import { allocate } from '../../cohort/sealing.js';
import { InputError } from '../../core/errors.js';
import { decodeText } from '../../formats/text.js';
import type { Content } from '../../server/content.js';
import { type Call, type Routes, taking } from '../../server/routes.js';
import { type Entered, actSchema, keepTrial, nightsMovedBy } from '../../trial/acts.js';
import { addSubjects } from '../../trial/allocate.js';
import { unblindVisit } from '../../trial/emergency.js';
import { checkKey } from '../../trial/key.js';
import { signerName, typedText } from '../../trial/ledger/entries.js';
import { readTrial } from '../../trial/ledger/ledger.js';
import { type ImportedOutcomes, importOutcomes } from '../../trial/outcome-table.js';
import { allocationOf } from '../../trial/places.js';
import { DESIGNS } from '../../trial/schedule.js';
import { chooseBed } from '../beds.js';
import { readLabProtocol } from '../protocols.js';
import { outputsOf, requireSetup } from '../setup.js';
import type { Sheets } from '../sheets.js';
import { type StudyReport, planFileOf } from '../study-report.js';
import type { Viewers } from '../viewers.js';
import { signed } from './asked.js';
import { type KeeperView, keeperView } from './keeper-view.js';

/** As they are typed or pasted from a spreadsheet. */
const subjects = z.string().transform((text) =>
  text
    .normalize()
    .split(/\s*[,;\t\r\n]\s*/)
    .map((id) => id.trim())
    .filter((id) => id !== ''),
);
/** The file's bytes, since an editor or a mail program may have saved it in another encoding. */
const key = z.base64().transform((bytes) => decodeText(Buffer.from(bytes, 'base64')));
const grounds = z.object({ by: signerName, reason: typedText });
const visit = { subject: z.string(), visit: z.int() };

const trialPlan = signed.extend({
  design: z.enum(DESIGNS),
  visitCount: z.int().optional(),
  conditions: z.array(z.object({ name: z.string().trim(), protocol: z.string(), sham: z.boolean() })),
  endpoint: endpointSchema.optional(),
  strata: z.record(z.string().trim(), z.array(z.string().trim())).optional(),
  subjects,
});
const act = signed.extend({ act: actSchema, reason: z.string().optional() });
const upload = signed.extend({ name: z.string().max(300), bytes: z.base64(), replace: z.boolean().optional() });

function allocateTrial(lab: string, plan: z.infer<typeof trialPlan>): { key: string } {
  const conditions = plan.conditions.map(({ name, protocol, sham }) => ({
    name,
    protocol: { ...readLabProtocol(lab, protocol), ...(sham && { shamShare: 1 }) },
  }));
  const file = planFileOf(lab);
  const statistics = withEndpoint(
    file === null ? undefined : readPlanFile(file),
    plan.endpoint,
    'The primary endpoint',
  );
  return { key: allocate(lab, { ...plan, conditions, statistics }) };
}

async function importUpload(lab: string, { bytes, ...options }: z.infer<typeof upload>): Promise<ImportedOutcomes> {
  const folder = mkdtempSync(join(tmpdir(), 'sigmaloop-outcomes-'));
  try {
    const path = join(folder, `table${/\.\w{1,5}$/.exec(options.name)?.[0] ?? ''}`);
    writeFileSync(path, Buffer.from(bytes, 'base64'));
    return await importOutcomes(lab, path, options);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function requireControl({ rights }: Call): void {
  if (rights !== 'control')
    throw new InputError("The keeper's page", 'this link may only look at the nights', 'Use the control link.');
}

export function keeperRoutes(lab: string, report: StudyReport, sheets: Sheets, viewers: Viewers) {
  return {
    'GET /api/keeper': (call): KeeperView => {
      requireControl(call);
      return keeperView(readTrial(lab), sheets, report.progress);
    },

    'POST /api/keeper/allocate': taking(trialPlan, (plan) => allocateTrial(lab, plan)),

    'POST /api/keeper/check-key': taking(z.object({ key }), (given) =>
      checkKey(given.key, allocationOf(readTrial(lab))),
    ),

    'POST /api/keeper/people': taking(signed.extend({ subjects }), (given) => ({
      added: addSubjects(lab, given.subjects, given),
    })),

    'POST /api/keeper/outcome': taking(signed.extend({ ...visit, name: z.string(), text: z.string() }), (given) => {
      const { subject, visit, name, text } = given;
      keepTrial(lab, { type: 'outcomes', night: { subject, visit }, values: { [name]: text } }, given);
    }),

    'POST /api/keeper/outcomes': taking(upload, (given) => importUpload(lab, given)),

    'POST /api/keeper/act': taking(act, async (given): Promise<Entered> => {
      if (given.act.type === 'amend')
        throw new InputError('The amendment', 'a page names no files', 'Use keeper/amend, which takes a bed.');
      await viewers.close(nightsMovedBy(readTrial(lab), given.act, given));
      return keepTrial(lab, given.act, given);
    }),

    'POST /api/keeper/amend': taking(grounds.extend({ bed: z.string().optional() }), (given) => {
      const bed = chooseBed(lab, given.bed);
      return keepTrial(lab, { type: 'amend', bed, outputs: outputsOf(lab, requireSetup(lab, bed)) }, given);
    }),

    'POST /api/keeper/unblind-visit': taking(grounds.extend(visit), (given) =>
      unblindVisit(lab, given.subject, given.visit, given),
    ),

    'POST /api/keeper/unblind': taking(grounds.extend({ key }), (given) => report.unblind(given)),

    'POST /api/keeper/analyse': () => report.analyse(),

    'GET /report': (call): Content => {
      requireControl(call);
      return report.page(call.query);
    },
  } satisfies Routes;
}
