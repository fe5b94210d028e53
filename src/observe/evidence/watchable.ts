/** A component runs as it is: its compiler reads meaning into the shape of its script, which a probe would change. */
import { isComponent } from '../../project/file-kinds.ts';
import type { Probe, Suspect } from '../../rules/investigation.ts';

const isWatchable = (probe: Probe | undefined): boolean => !probe || !isComponent(probe.at.file);

/** Without the probes that cannot be placed. A finding that cannot be watched gets no evidence. */
export function watchable({ investigation, ...finding }: Suspect): Suspect {
  if (!investigation?.places.every(isWatchable)) return finding;
  const clues = investigation.clues.filter(({ probe, given = [], unless }) =>
    [probe, ...given, unless].every(isWatchable),
  );
  const crashNeeds = investigation.crashNeeds?.filter(isWatchable);
  return { ...finding, investigation: { ...investigation, clues, crashNeeds } };
}
