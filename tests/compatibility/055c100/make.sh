# Three jobs whose lengths come from the seed.
echo "{\"objective\": \"cmax\", \"jobs\": [{\"p\": $(($1 % 7 + 1)), \"r\": $2}, {\"p\": $(($1 % 5 + 1))}, {\"p\": 2, \"r\": 1}]}"
