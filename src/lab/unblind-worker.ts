/** Unblinding runs every night again, which would hold up the pages. */
import { type UnblindOptions, unblind } from '../trial/unblind.js';
import { serveTasks } from '../workers/serve.js';

export interface UnblindTask extends Pick<UnblindOptions, 'by' | 'reason'> {
  readonly lab: string;
  readonly key: string;
  readonly out: string;
}

serveTasks(({ lab, key, out, by, reason }: UnblindTask) => unblind(lab, key, out, { by, reason }));
