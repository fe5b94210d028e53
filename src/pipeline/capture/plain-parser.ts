/**
 * The build puts this in the place of `oxc-parser` for captured processes. Raw transfer would reserve gigabytes of the program's
 * address space, and it needs a `require` of ES modules, which Node 22 lacks in its thread for hooks.
 */
export { parseSync, visitorKeys } from 'oxc-parser';

export const rawTransferSupported = (): boolean => false;
