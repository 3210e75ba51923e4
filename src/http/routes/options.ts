import type { DatasetService } from '../../datasets/service.js';
import type { Limits } from '../../limits.js';

export interface RouteOptions {
  datasets: DatasetService;
  limits: Limits;
}
