// The two ISO 20022 messages of a payment that someone typed in.

const BANK = "console";

function party(role, name, account) {
  const other = (scheme) => ({ Othr: [{ Id: account, SchmeNm: { Prtry: scheme } }] });
  return {
    [role]: { Nm: name, Id: { PrvtId: other("EID") } },
    [`${role}Acct`]: { Id: other("ACCT") },
    [`${role}Agt`]: { FinInstnId: { ClrSysMmbId: { MmbId: BANK } } },
  };
}

export function paymentMessages(entered) {
  const id = `try-${crypto.getRandomValues(new BigUint64Array(1))[0].toString(36)}`;
  const header = (suffix) => ({ MsgId: id + suffix, CreDtTm: new Date().toISOString() });
  const amount = { Amt: { Amt: entered.amount, Ccy: entered.currency } };
  const place = { Lat: entered.latitude, Long: entered.longitude, City: entered.city };
  return {
    transfer: {
      FIToFICstmrCdtTrf: {
        GrpHdr: header("t"),
        CdtTrfTxInf: {
          PmtId: { InstrId: id, EndToEndId: id },
          IntrBkSttlmAmt: amount,
          InstdAmt: amount,
          ...party("Dbtr", entered.debtor, entered.debtorAccount),
          ...party("Cdtr", entered.creditor, entered.creditorAccount),
        },
        RmtInf: { Ustrd: entered.remittance },
        SplmtryData: { Envlp: { Doc: { InitgPty: { Glctn: place } } } },
      },
    },
    status: {
      FIToFIPmtSts: { GrpHdr: header("s"), TxInfAndSts: { OrgnlEndToEndId: id, TxSts: "ACCC" } },
    },
  };
}
