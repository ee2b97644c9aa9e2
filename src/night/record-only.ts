/** A night that only records, such as an adaptation night. */
import { InputError } from '../core/errors.js';
import { optionName } from '../core/option-name.js';

export const ONLY_RECORDS = 'This night only records: it cannot be armed, and gives no stimulus.';

/** Throws if such a night is asked to start with any means of stimulating. */
export function refuseToStimulate({ outputs = [], arm }: { outputs?: readonly unknown[]; arm?: boolean }): void {
  if (outputs.length === 0 && !arm) return;
  const option = outputs.length > 0 ? optionName('outputs', '--output') : optionName('arm', '--arm');
  throw new InputError(option, 'this night only records, and gives no stimulus', 'Leave it out.');
}
