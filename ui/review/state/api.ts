import type { ReviewRoutes } from '../../../src/review/routes.js';
import { apiOf } from '../../common/api.js';

export const api = apiOf<ReviewRoutes>();
