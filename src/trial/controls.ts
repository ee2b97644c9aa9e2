/** Whether a trial's stimuli will have anything to be compared with. */
import { listed } from '../core/wording.js';
import type { Protocol } from '../protocol/schema.js';
import type { Design } from './schedule.js';

export interface Dosed {
  readonly name: string;
  readonly protocol: Pick<Protocol, 'shamShare'>;
}

/** A stimulus needs shams in its own night, or a night without stimuli on which its protocol can be replayed. */
export function uncontrolled(conditions: readonly Dosed[]): string[] {
  if (conditions.some(({ protocol }) => protocol.shamShare === 1)) return [];
  return conditions.filter(({ protocol }) => protocol.shamShare === 0).map(({ name }) => name);
}

/** @param names Of those that are `uncontrolled`. */
export function controlWarning(design: Design, names: readonly string[]): string {
  const added = design === 'crossover' ? 'a condition' : 'an arm';
  return `The stimuli of ${listed([...names])} will have no fair control, unless each person also sleeps an adaptation night. Sigma falls after a peak and rises after a trough with no stimulus at all, so their responses cannot be told from a placebo's, nor compared between targets. Record those nights, give each such protocol a share of shams (shamShare), such as 0.3, or add ${added} in which every trigger is a sham.`;
}

export const TO_ALLOCATE_ANEW =
  "Before the first night, you can discard the allocation, on the keeper's page or with sigmaloop trial discard, and allocate again.";
