/** The methods that the browser has and the recorder's table lacks, and the other way round. */
export function compareMethodTable(page) {
  const compare = ({ METHODS }) => {
    const listed = Object.entries(METHODS).flatMap(([owner, rows]) =>
      Object.keys(rows).map((name) => `${owner}.${name}`),
    );
    const interfaces = Object.getOwnPropertyNames(globalThis).filter((name) => /^GPU(?!Supported)/.test(name));
    const present = interfaces.flatMap((owner) =>
      Object.entries(Object.getOwnPropertyDescriptors(globalThis[owner].prototype ?? {}))
        .filter(([name, { value }]) => name !== 'constructor' && typeof value === 'function')
        .map(([name]) => `${owner}.${name}`),
    );
    return {
      unlisted: present.filter((name) => !listed.includes(name)),
      absent: listed.filter((name) => !present.includes(name)),
    };
  };
  return page.evaluate(`import('/capture/record/methods/table.ts').then(${compare})`);
}
