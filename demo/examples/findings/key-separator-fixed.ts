// Formats the label of a project, for two different projects.

const labels = new Map<string, string>();

function formatLabel(team: string, name: string): string {
  // The fix: JSON quotes each part.
  const key = JSON.stringify([team, name]);
  if (labels.has(key)) return labels.get(key) as string;
  const label = `${name} (${team})`;
  labels.set(key, label);
  return label;
}

formatLabel('web-app', 'docs');
console.log(formatLabel('web', 'app-docs'));
