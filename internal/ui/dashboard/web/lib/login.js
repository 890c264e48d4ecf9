// Keeps the token that the printed address has handed over in a cookie.
//
// A browser sends a cookie to every port of a host, and so to other users'
// servers. The token therefore moves to localStorage, which belongs to one port.

const name = "myrmex-token";

const handedOver = document.cookie.split("; ").find((cookie) => cookie.startsWith(`${name}=`));
if (handedOver) {
  localStorage.setItem(name, handedOver.slice(name.length + 1));
  document.cookie = `${name}=; max-age=0`;
}

/**
 * Without a token here, the browser sends any password that it was given.
 * @returns {Record<string, string>}
 */
export function authorization() {
  const token = localStorage.getItem(name);
  return token ? { Authorization: `Bearer ${token}` } : {};
}

/**
 * Drops a token that the server has refused, unless another tab has logged in since.
 * @param {Record<string, string>} refused
 */
export function logOut(refused) {
  if (refused.Authorization === authorization().Authorization) localStorage.removeItem(name);
}

// A link sends no header, so a download gets a cookie for its own path and a few seconds.
for (const type of ["click", "auxclick", "contextmenu"]) {
  addEventListener(type, ({ target }) => {
    const link = target instanceof Element && target.closest("a[download]");
    const token = localStorage.getItem(name);
    if (link instanceof HTMLAnchorElement && token) document.cookie = `${name}=${token}; path=${link.pathname}; max-age=30; samesite=strict`;
  });
}
