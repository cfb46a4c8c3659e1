// A cverify plugin: a transaction that is begun must be ended, by the function or by its helpers.

/** @type {import("cverify").Check[]} */
export const checks = [
  {
    rule: {
      id: "open-transaction",
      summary: "A transaction is left open, or begun or ended twice",
      description: "Reports an exit that leaves a transaction open, where another exit ends it.",
      advice: "Commit or roll back on every path, once.",
    },
    protocol: { noun: "transaction", takes: ["db_begin"], drops: ["db_commit", "db_rollback"] },

    onKept({ at, obligation: cause, isSettledElsewhere, isAnnounced }, path) {
      const message = `The transaction on \`${cause.argument}\` is still open`;
      const factorsGiven = () => (isSettledElsewhere() && !isAnnounced() ? [] : ["held-for-caller"]);
      path.suspect({ at, subject: cause.argument, message, cause, outcome: "the function returns", factorsGiven });
    },

    onMisuse({ at, earlier: cause, now, isDrop }, path) {
      const message = `The transaction on \`${now.argument}\` is ${isDrop ? "ended" : "begun"} twice`;
      path.suspect({ at, subject: `twice ${now.argument}`, message, cause, outcome: `\`${now.callee}\` is called` });
    },
  },
];
