// Formats the label of a project, for two different projects.

const labels = new Map<string, string>();

function formatLabel(team: string, name: string): string {
  // The bug: "web-app" + "docs" and "web" + "app-docs" give one key.
  const key = `${team}-${name}`;
  if (labels.has(key)) return labels.get(key) as string;
  const label = `${name} (${team})`;
  labels.set(key, label);
  return label;
}

formatLabel('web-app', 'docs');
console.log(formatLabel('web', 'app-docs'));
