// Links to a query. All is in the fragment, which a browser never sends to a server.

export const queryLink = (query, entailment = "simple") =>
  `#${new URLSearchParams(entailment === "simple" ? { query } : { query, entailment })}`;

export const readLink = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

// remember makes a link the page's address, so that Back and Reload return to it.
export function remember(link) {
  if (location.hash !== link && link.length < 1e6) history.pushState(null, "", link);
}
