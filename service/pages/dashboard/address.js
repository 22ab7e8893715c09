// The dashboard's addresses: #/projects/ID/VIEW?parameters. Being fragments, they reach no server's log.

export function currentRoute() {
  const [path, ...search] = location.hash.slice(1).split("?");
  return { parts: path.split("/").filter(Boolean), parameters: Object.fromEntries(new URLSearchParams(search.join("?"))) };
}

export function address(parts, parameters = {}) {
  const search = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value));
  return `#/${parts.join("/")}${search.toString() && "?"}${search}`;
}
