/** `nullius/capture`: to load it is to start capturing. */
import { startCapture } from './pipeline/capture/start.ts';

startCapture();

export { record } from './record.ts';
