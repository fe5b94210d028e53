export const Status = { clean: 0, findings: 1, failed: 2 } as const;

export type Status = (typeof Status)[keyof typeof Status];
