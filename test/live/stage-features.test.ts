import { expect, it } from 'vitest';
import { RemSigns } from '../../src/live/kernels/rem-signs.js';
import { BAND_COUNT } from '../../src/live/kernels/spectrum.js';
import { StageFeatures } from '../../src/live/kernels/stage-features.js';

it('slow waves still stand above the wake of the evening after seven hours of sleep', () => {
  const features = new StageFeatures();
  const signs = new RemSigns();
  const hold = (hours: number, delta: number) => {
    const spectrum = Array.from({ length: BAND_COUNT }, (_, band) => (band < 3 ? delta : 1));
    for (let second = 0; second < hours * 3600; second++) features.next(spectrum, signs);
  };
  hold(1, 1);
  expect(features.showNrem).toBe(false);
  hold(7, 5);
  expect(features.showNrem).toBe(true);
});
