/** The part of an allocation that nobody may read: the conditions, what the schedule follows from, and the statistics. */
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { InputError } from '../core/errors.js';
import { seal, unseal } from '../core/seal.js';
import { protocolSchema } from '../protocol/schema.js';
import type { Draft } from './ledger/entries.js';
import { LEDGER_FILE } from './ledger/file.js';
import { sealedPlanSchema } from './sealed-plan.js';

export const secretsSchema = z.object({
  /** A protocol's `model` and `sound` name files from the lab's folder. */
  conditions: z.array(z.object({ name: z.string(), protocol: protocolSchema })),
  /** The first places of a trial from an earlier release, which drew them as people came. */
  places: z.array(z.array(z.number().int().min(0))),
  statistics: sealedPlanSchema.optional(),
});
const sealedSchema = secretsSchema.extend({
  /** The plain part again, so that an edit of it cannot give a person another sequence. */
  plain: z.unknown(),
  seed: z.string(),
});

type Plain = Omit<Draft<'allocated'>, 'type' | 'sealed'>;
export type OpenedAllocation = Plain & Omit<z.infer<typeof sealedSchema>, 'plain'>;

const plainPart = ({ studyId, design, visitCount, strata, keySha256 }: Plain): Plain => ({
  studyId,
  design,
  visitCount,
  strata,
  keySha256,
});

export function sealAllocation(allocation: OpenedAllocation): Draft<'allocated'> {
  const { conditions, places, statistics, seed } = allocation;
  const plain = plainPart(allocation);
  return {
    type: 'allocated',
    ...plain,
    sealed: seal({ plain, conditions, places, statistics, seed }, 4096).toString('hex'),
  };
}

export function openAllocation(entry: Draft<'allocated'>, lab: string): OpenedAllocation {
  const path = join(lab, LEDGER_FILE);
  // Not `validate`, whose message would show a sealed value.
  const { data } = sealedSchema.safeParse(unseal(Buffer.from(entry.sealed, 'hex'), path));
  if (!data || !isDeepStrictEqual(data.plain, plainPart(entry)))
    throw new InputError(
      path,
      'its allocation has been edited, and no longer fits its sealed part',
      'Restore it from a backup.',
    );
  const { conditions, places, statistics, seed } = data;
  return { ...plainPart(entry), conditions, places, statistics, seed };
}
