/** A table is a row of 64-bit floats: the number of its source, how many probes that has, and the fields of each. */
export const HEADER = 2;

export const RUNS = 0;
export const SIGNS = 1;
/** Of the signs, those that were null and not undefined. */
export const NULLS = 2;
export const FIELDS = 3;
