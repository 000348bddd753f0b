grammar Query;
query : HINT? 'get' NAME (',' NAME)*;
PUT : 'put';
NAME : LETTER+;
fragment LETTER : [a-z];
HINT : '/*+' .*? '*/';
COMMENT : '/*' .*? '*/' -> skip;
SPACE : ' '+ -> skip;
