/** What is asked of a sleeper, and the answers. The pages share this file. */

/** Whether they have ever had epilepsy or a seizure. */
export const EPILEPSY = ['no', 'yes', 'unsure'] as const;
/** Of an adverse event. */
export const SEVERITIES = ['mild', 'moderate', 'severe'] as const;
export const GUESSERS = ['sleeper', 'technician'] as const;
/** The guess of someone who cannot tell the condition. */
export const NO_GUESS = '?';
