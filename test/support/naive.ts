// A second reading of docs/model.md that shares no code with the product: slow, and as literal as can be.
const BUILT_IN = {
  Unspecified: { memberOf: [], final: true },
  Users: { memberOf: ['Unspecified'] },
  Administrators: { memberOf: ['Unspecified'] },
  Public: { memberOf: ['Users'] },
  Unassigned: { memberOf: ['Users'] },
};

/**
 * `world` has `groups`, `users` and `objects` by name or path, the segment's `security`, `basicIncludesSubgroups`, and
 * perhaps the `collections` of a policy. `now` is the time at which it is read.
 */
export function naiveModel(world, now = Date.now()) {
  const over = (time) => !!time && Date.parse(time) <= now;
  const listed = (name) =>
    (world.users[name].groups ?? []).filter((group) => !over(world.users[name].groupsUntil?.[group]));
  const active = (name) => !!world.users[name] && !world.users[name].disabled && !over(world.users[name].activeUntil);
  const personal = Object.fromEntries(Object.keys(world.users).map((name) => [`${name}.Group`, { memberOf: [] }]));
  const groups = { ...BUILT_IN, ...personal, ...world.groups };
  const usable = (name) => name in groups && !groups[name].disabled;
  const above = (name) => groups[name].memberOf.filter(usable).flatMap((parent) => [parent, ...above(parent)]);
  const below = (name) =>
    groups[name].final
      ? []
      : Object.keys(groups)
          .filter((other) => usable(other) && groups[other].memberOf.includes(name))
          .flatMap((child) => [child, ...below(child)]);
  const direct = (name) =>
    ['Users', 'Public', `${name}.Group`, world.users[name].primaryGroup, ...listed(name)].filter(usable);

  function owners(name, level) {
    if (level === 'none') return [];
    if (level === 'private') return [`${name}.User`];
    const basic = [
      ...direct(name),
      ...direct(name).flatMap(above),
      ...(world.basicIncludesSubgroups ? direct(name).flatMap(below) : []),
    ];
    const down = [...new Set([...basic, ...basic.flatMap(below)])];
    return [...new Set([`${name}.User`, ...(level === 'basic' ? basic : [...down, ...down.flatMap(above)])])].sort();
  }

  const securityAt = (path) => (path === '' ? world.security : world.objects[path]);
  const parent = (path) => path.split('/').slice(0, -2).join('/');
  const admits = (name, level, { owningUser, owningGroups }) =>
    level === 'global' || owners(name, level).some((owner) => owner === owningUser || owningGroups.includes(owner));

  const isIn = (name, groups) =>
    groups.some((group) => [...direct(name), ...direct(name).flatMap(above)].includes(group));

  const setting = (collection, kind, key, part) =>
    collection &&
    (world.collections?.[collection]?.[kind]?.[key]?.[part] ?? world.collections?.['*']?.[kind]?.[key]?.[part]);

  /** `path` is that of an object or, for what creates, of a collection. */
  function may(name, action, path) {
    if (!active(name)) return false;
    const parts = path.split('/');
    const ofCollection = path !== '' && parts.length % 2 === 1;
    const collection = path === '' ? undefined : parts.at(ofCollection ? -1 : -2);
    const above = ofCollection ? parent(`${path}/new`) : parent(path);
    const own = securityAt(ofCollection ? above : path);
    if (!own) return false;
    const rule = (part) => setting(collection, 'actions', action, part);
    const passes = (ordinary) =>
      isIn(name, rule('always') ?? []) || ((!rule('only') || isIn(name, rule('only'))) && ordinary);

    if (action === 'browse') {
      if (path === '') return true;
      const level = securityAt(above).browse;
      const reads = ['basic', 'deep'].includes(level) && isIn(name, own.readers ?? []);
      return may(name, 'browse', above) && passes(admits(name, level, own) || reads);
    }
    if (action === 'changeSecurity' && isIn(name, ['Administrators'])) return true;
    if (!may(name, 'browse', ofCollection ? above : path)) return false;
    if (action === 'create') return passes(may(name, 'update', above));
    if (action === 'update' || action === 'delete') return passes(admits(name, own[action], own));
    if (action === 'changeSecurity') return passes(may(name, 'update', path) && admits(name, own.delete, own));
    return !!rule('needs') && passes(may(name, rule('needs'), path));
  }

  const mayField = (name, collection, field, part) =>
    isIn(name, setting(collection, 'fields', field, part) ?? ['Users']);
  return { owners: (name, level) => (active(name) ? owners(name, level) : []), may, mayField };
}
