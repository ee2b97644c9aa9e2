import { Command } from 'commander';
import { expect, it, vi } from 'vitest';
import { define } from '../../src/cli/devices.js';
import { print } from '../../src/cli/terminal.js';
import { InputError } from '../../src/core/errors.js';

vi.mock('../../src/cli/terminal.js');
vi.mock('../../device/survey.js', () => {
  const missing = new InputError('it', 'it cannot be loaded', 'Bring the runtime.');
  return { surveyDevices: () => ({ ports: [], brainflow: missing, lsl: missing, soundCards: missing }) };
});

it('devices gives the remedy for a sound package that does not load', async () => {
  const command = new Command();
  define(command);
  await command.parseAsync([], { from: 'user' });
  expect(print).toHaveBeenCalledWith(expect.stringContaining('Sound: it cannot be loaded\n  Bring the runtime.'));
});
