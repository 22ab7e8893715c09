// Signing in across tabs. Open tabs lend each other their token, so it is never kept on disk.

const channel = new BroadcastChannel(`samewise ${new URL(".", location.href).pathname}`);
const REPLY_SECONDS = 0.25;

/** The project that an owner's token or own link opens, and nothing for any other token. */
export const ownedBy = (token) => token.match(/^(.+)\.own(?:er)?-[0-9a-f]{40}$/)?.[1];

export const isOwnLink = (token) => /\.own-[0-9a-f]{40}$/.test(token);

/** Lend `current()` to tabs that ask, and call `onSignOut` when one of them signs out. */
export function lend(current, onSignOut) {
  channel.addEventListener("message", ({ data }) => {
    if (data.asks && current()) channel.postMessage({ token: current() });
    if (data.signsOut) onSignOut();
  });
}

/** Resolve to another tab's token that opens `project`, the admin's if possible, or else to null. */
export function borrow(project, onLate = () => {}) {
  return new Promise((resolve) => {
    let [found, late] = [null, false];
    const listen = ({ data: { token } }) => {
      if (!token || (project && (ownedBy(token) ?? project) !== project)) return;
      found = token;
      if (!late && ownedBy(token)) return;
      channel.removeEventListener("message", listen);
      if (late) onLate(token);
      else resolve(token);
    };
    channel.addEventListener("message", listen);
    channel.postMessage({ asks: true });
    setTimeout(() => {
      late = true;
      if (found) channel.removeEventListener("message", listen);
      resolve(found);
    }, 1000 * REPLY_SECONDS);
  });
}

export const signOutEverywhere = () => channel.postMessage({ signsOut: true });
